// The types that an entry point exposes, read from its built declarations: each export, and every
// declaration of the package that one refers to, whichever chunk the bundler put it in.
import { dirname, join } from "node:path";
import ts from "typescript";
import { ROOT, type Package } from "./workspace.js";

export interface Surface {
  /** The declarations in order of name, without comments or private members. */
  text: string;
  /** The names of the exports that exist at run time. */
  values: string[];
  /** The exports of the package's own that have no doc comment. */
  undocumented: string[];
}

const printer = ts.createPrinter({ removeComments: true });

function print(declaration: ts.Declaration): string {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text.replace(/^declare /, "").replace(/^ *(private (?!constructor).*|#private;)\n/gm, "");
}

const isTopLevel = (node: ts.Node): boolean =>
  ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent);

const known = new Map<string, Surface>();

/** `path` is a key of the package's `exports`. */
export function surface({ folder }: Package, path: string): Surface {
  const entry = join(ROOT, folder, "dist", `${path === "." ? "index" : path.slice(2)}.d.ts`);
  const found = known.get(entry) ?? readSurface(entry);
  known.set(entry, found);
  return found;
}

function readSurface(entry: string): Surface {
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    types: [],
    noLib: true,
  });
  const checker = program.getTypeChecker();
  const original = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const ownDeclarations = (symbol: ts.Symbol): ts.Declaration[] =>
    (symbol.declarations ?? []).filter(
      (node) => dirname(node.getSourceFile().fileName) === dirname(entry) && isTopLevel(node),
    );

  const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile);
  const exports = checker.getExportsOfModule(module as ts.Symbol);
  const reached = new Set(exports.map(original));
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (symbol) reached.add(original(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of reached) ownDeclarations(symbol).forEach(visit);

  const byName = (a: ts.Symbol, b: ts.Symbol): number => a.name.localeCompare(b.name, "en");
  const isValue = (symbol: ts.Symbol): boolean =>
    (original(symbol).flags & ts.SymbolFlags.Value) !== 0 &&
    !symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
  const names = exports.sort(byName).map((one) => `  ${isValue(one) ? "" : "type "}${one.name},`);
  const declarations = [...reached].sort(byName).flatMap(ownDeclarations).map(print);
  const lacksComment = (symbol: ts.Symbol): boolean =>
    ownDeclarations(symbol).length > 0 && symbol.getDocumentationComment(checker).length === 0;
  return {
    text: ["export {", ...names, "};", ...declarations, ""].join("\n"),
    values: exports.filter(isValue).map(({ name }) => name),
    undocumented: exports.filter((one) => lacksComment(original(one))).map(({ name }) => name),
  };
}
