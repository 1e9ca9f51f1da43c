import { expect, test, vi } from "vitest";
import { edit } from "../../daemon/api/edit.ts";
import { command } from "../../daemon/cli/commands/edit.ts";

vi.mock("../../daemon/api/edit.ts");

// A signal that has a listener waits for busy code, and making room in a packing can take many seconds.
test("nothing holds Ctrl-C back while an edit is worked out", async () => {
  const before = process.listenerCount("SIGINT");
  vi.mocked(edit).mockImplementation(async () => {
    throw new Error(`${process.listenerCount("SIGINT") - before} listeners`);
  });
  await expect(command.run(["scene.json"], { output: ["edited.json"] })).rejects.toThrow(/^0 listeners$/);
});
