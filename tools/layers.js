// An ESLint rule for the architecture in docs/architecture.md. A package imports only from lower
// layers, and only through an entry point. Libraries use no Node built-in and no third party.
import { existsSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";

const ROOT = path.resolve(import.meta.dirname, "..");

const LAYERS = [
  ["core"],
  ["dense-la", "options", "report", "formats", "propagation"],
  ["presolve", "sparse-lu", "sparse-ldl"],
  ["simplex", "active-set-dense", "interior-point"],
  ["reduced-gradient"],
  ["branch-bound"],
  ["solver"],
  ["parallel"],
];

const THIRD_PARTIES = { formats: ["fflate"], parallel: ["piscina", "bullmq"] };
const NODE_ONLY = ["parallel"];

const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));

function isEntryPoint(name, subpath) {
  const manifest = path.join(ROOT, "packages", name, "package.json");
  return (
    existsSync(manifest) && `.${subpath}` in JSON.parse(readFileSync(manifest, "utf8")).exports
  );
}

/** Why `file` may not import `source`, or undefined if it may. */
function objection(file, source) {
  const [area, owner, folder] = path.relative(ROOT, file).split(path.sep);
  const isTest = file.endsWith(".test.ts");
  if (source.startsWith(".")) {
    const target = path.resolve(path.dirname(file), source);
    const home = area === "examples" ? path.join(ROOT, area) : path.join(ROOT, area, owner);
    const inside = target.startsWith(home + path.sep);
    return inside ? undefined : "reaches outside this package; import an entry point by name";
  }
  if (source === "@qp/testing") return isTest ? undefined : "is for tests only";

  const [, name, subpath] = /^@qp\/([^/]+)(.*)$/.exec(source) ?? [];
  if (name && !isEntryPoint(name, subpath)) return "is not an entry point of a package";
  if (area === "examples" && subpath === "/internal") return "is not for users";
  if (area !== "packages") return undefined;
  if (name) return layerOf(name) < layerOf(owner) ? undefined : `is not below @qp/${owner}`;

  if (isTest || folder !== "src") return undefined;
  if (isBuiltin(source) && NODE_ONLY.includes(owner)) return undefined;
  if (isBuiltin(source)) return "is a Node built-in, and libraries also run in browsers";
  return THIRD_PARTIES[owner]?.includes(source) ? undefined : "is a third-party dependency";
}

export const layers = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const check = ({ source }) => {
      if (typeof source?.value !== "string") return;
      const reason = objection(context.filename, source.value);
      if (reason) context.report({ node: source, message: `"${source.value}" ${reason}.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};
