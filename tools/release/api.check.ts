// The types of every entry point: they match their snapshot, and what users import is documented.
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { surface } from "./declarations.js";
import { LIBRARIES, ROOT, run } from "./workspace.js";

describe.each(LIBRARIES)("$name", (library) => {
  const file = `${basename(library.folder)}.txt`;
  const entries = Object.keys(library.exports ?? {}).filter((path) => !path.endsWith(".json"));
  const forUsers = entries.filter((path) => path !== "./internal");

  it("has the public types of its snapshot", async () => {
    const types = forUsers.map((path) => `// ${path}\n${surface(library, path).text}`);
    await expect(types.join("\n")).toMatchFileSnapshot(join(ROOT, "api", file));
  });

  if (entries.includes("./internal")) {
    it("has the internal types of its snapshot", async () => {
      const { text } = surface(library, "./internal");
      await expect(text).toMatchFileSnapshot(join(ROOT, "api/internal", file));
    });
  }

  it.each(forUsers)("exports from %s at run time just what its types say", async (path) => {
    const name = JSON.stringify(library.name + path.slice(1));
    const source = `import(${name}).then((esm) =>
      console.log(JSON.stringify([esm, require(${name})].map((all) => Object.keys(all).sort()))))`;
    const found = await run(join(ROOT, library.folder), process.execPath, "-e", source);
    const declared = surface(library, path).values.sort();
    expect(JSON.parse(found)).toEqual([declared, declared]);
  });

  it("has a doc comment on every export", () => {
    expect(entries.flatMap((path) => surface(library, path).undocumented)).toEqual([]);
  });
});
