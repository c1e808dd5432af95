// The names of class members that no code outside a package can see, which its build may therefore
// shorten. A user's minifier cannot, since it does not know which properties others rely on.
// Renaming goes by name and not by type, so a name is kept if it has any other use in sight.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => pattern.test(file))
    .map((file) => join(folder, file));
}

function nodesOf(file: string): ts.Node[] {
  const nodes: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    nodes.push(node);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
  return nodes;
}

const isClassMember = (node: ts.Node): boolean =>
  ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);

const isMember = (node: ts.Node): boolean => isClassMember(node) || ts.isTypeElement(node);

const isVisible = (node: ts.Node): boolean =>
  isMember(node) &&
  !(ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Private);

/** A name that is also written as a string, as in `"name" in object` or `object["name"]`. */
const isQuotedKey = (node: ts.Node): node is ts.StringLiteral =>
  ts.isStringLiteral(node) &&
  (ts.isElementAccessExpression(node.parent) ||
    (ts.isBinaryExpression(node.parent) &&
      node.parent.operatorToken.kind === ts.SyntaxKind.InKeyword));

function namesOf(nodes: ts.Node[]): string[] {
  return nodes.flatMap((node) => {
    const name = ts.getNameOfDeclaration(node as ts.Declaration);
    return name && ts.isIdentifier(name) ? [name.text] : [];
  });
}

/** For the package in the working folder, whose dependencies must be built. */
export function privateMembers(entries: string[], dependencies: string[]): RegExp {
  const own = filesIn("src", /(?<!\.test)\.ts$/).flatMap(nodesOf);
  const inEntries = entries.flatMap(nodesOf);
  const exported = namesOf(inEntries.filter(ts.isExportSpecifier));
  const isOfExport = (node: ts.Node): boolean =>
    exported.includes(
      namesOf([ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent)) ?? node])[0],
    );
  const foreign = [
    ...filesIn(dirname(ts.getDefaultLibFilePath({})), /^lib\.es(5|20\d\d).*\.d\.ts$/),
    ...dependencies.flatMap((name) => filesIn(`node_modules/${name}/dist`, /\.d\.ts$/)),
  ].flatMap(nodesOf);

  const kept = new Set([
    ...namesOf([...foreign, ...inEntries].filter(isVisible)),
    ...namesOf(own.filter((node) => isVisible(node) && isOfExport(node))),
    ...[...foreign.filter(ts.isStringLiteral), ...own.filter(isQuotedKey)].map(({ text }) => text),
  ]);
  const names = new Set(namesOf(own.filter(isMember)).filter((name) => !kept.has(name)));
  return new RegExp(`^(${[...names].join("|")})$`);
}
