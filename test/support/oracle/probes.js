// Puts a probe on every expression and statement of a source. It uses TypeScript's parser and nothing of the package.
import ts from 'typescript'

const { SyntaxKind: Kind } = ts
const LOGICAL = [Kind.AmpersandAmpersandToken, Kind.BarBarToken, Kind.QuestionQuestionToken]
const LOGICAL_ASSIGNMENT = [
  Kind.AmpersandAmpersandEqualsToken,
  Kind.BarBarEqualsToken,
  Kind.QuestionQuestionEqualsToken,
]
/** The keys under which a node holds a value. */
const VALUE_KEYS =
  `expression initializer objectAssignmentInitializer condition incrementor whenTrue whenFalse left right
  operand argumentExpression body arguments elements`.split(/\s+/)

const hasModifier = (node, kind) => node.modifiers?.some(modifier => modifier.kind === kind)
const operatorOf = node => node.operatorToken?.kind
const isAssignment = node => operatorOf(node) >= Kind.FirstAssignment && operatorOf(node) <= Kind.LastAssignment
const isWrapper = node =>
  ts.isParenthesizedExpression(node) ||
  ts.isAssertionExpression(node) ||
  ts.isNonNullExpression(node) ||
  ts.isSatisfiesExpression(node)

function runsNothing(node) {
  if (ts.isExpressionWithTypeArguments(node)) return node.parent.token === Kind.ImplementsKeyword
  return (
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isEnumMember(node) ||
    ts.isDecorator(node) ||
    (ts.isEnumDeclaration(node) && hasModifier(node, Kind.ConstKeyword)) ||
    hasModifier(node, Kind.DeclareKeyword)
  )
}

/** Whether a node is assigned to, or is a pattern or a part of one. */
function isTarget(node) {
  const { parent } = node
  if (isAssignment(parent)) return parent.left === node
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node
  if (ts.isPropertyAssignment(parent) || ts.isSpreadAssignment(parent)) return isTarget(parent.parent)
  return (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) && isTarget(parent)
}

/** Whether the node would mean something else as the last part of a comma expression. */
function isReference(node) {
  const { parent } = node
  if (isTarget(node)) return true
  if (isWrapper(parent))
    return /Access|Identifier|As|NonNull|Parenthesized/.test(Kind[node.kind]) && isReference(parent)
  if (parent.expression === node && ts.isOptionalChain(parent) && ts.isOptionalChain(node)) return true
  if (ts.isCallExpression(parent)) return parent.expression === node && !ts.isParenthesizedExpression(node)
  if (parent.operand === node) return [Kind.PlusPlusToken, Kind.MinusMinusToken].includes(parent.operator)
  return ts.isDeleteExpression(parent) || ts.isTypeOfExpression(parent)
}

function isValue(node) {
  const { parent } = node
  if (!ts.isExpression(node) || !VALUE_KEYS.some(key => [parent[key]].flat().includes(node))) return false
  if (ts.isSpreadElement(node) || ts.isOmittedExpression(node) || ts.isJsxAttribute(parent)) return false
  if ((node.expression ?? node).kind === Kind.SuperKeyword && !/Access/.test(Kind[node.kind])) return false
  if (ts.isCaseClause(parent) && ts.isLiteralExpression(node)) return false
  const takesItsName =
    (ts.isFunctionLike(node) || ts.isClassExpression(node)) &&
    (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent))
  return !takesItsName && !isReference(node)
}

const isStatement = node =>
  ts.isStatement(node) &&
  !ts.isBlock(node) &&
  !ts.isFunctionDeclaration(node) &&
  !ts.isModuleDeclaration(node) &&
  !ts.isEmptyStatement(node) &&
  !ts.isLabeledStatement(node.parent) &&
  !ts.isPrologueDirective(node)

/** Whether an expression can be passed over although the code around it runs to its end. */
function isConditional(node) {
  const { parent } = node
  if (LOGICAL.includes(operatorOf(parent))) return parent.right === node
  if (ts.isConditionalExpression(parent)) return parent.condition !== node
  if (ts.isForStatement(parent)) return parent.incrementor === node
  return (
    ts.isCaseClause(parent) ||
    ts.isDoStatement(parent) ||
    (parent.initializer === node && !ts.isPropertyAssignment(parent))
  )
}

/** docs/patch.md lists these as escaping the gate without `shortCircuits`. */
function isBehindShortCircuit(node) {
  const { parent } = node
  if (LOGICAL_ASSIGNMENT.includes(operatorOf(parent))) return parent.right === node
  const holder = ts.isSpreadElement(parent) ? parent.parent : parent
  return ts.isOptionalChain(holder) && holder.expression !== node
}

/**
 * Returns the source with calls of `probe(name, index)`, and the probes, outermost first. One has the `start` and `end`
 * of its code, and the probe around it as `parent`. The probe of an arm of an `if` has no code, only the `if`'s start.
 * `extent` is more text that stands or falls with it: that arm, or the name that a value is given.
 */
export function withProbes(name, text) {
  const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true)
  const probes = []
  const insertions = []
  const insert = (at, code) => insertions.push({ at, code })

  function addProbe(node, parent, facts) {
    const probe = { start: node.getStart(file), end: node.end, parent, ...facts }
    return [probe, `globalThis.probe(${JSON.stringify(name)}, ${probes.push(probe) - 1})`]
  }

  function visitIf(node, around) {
    visit(node.expression, around)
    for (const arm of [node.thenStatement, node.elseStatement]) {
      const extent = arm && [arm.getStart(file), arm.end]
      const [, call] = addProbe(node, around, { isConditional: true, end: node.getStart(file), extent })
      insert(arm?.getStart(file) ?? node.end, `${arm ? '' : ' else '}{${call};`)
      if (arm) visit(arm, around)
      insert(arm?.end ?? node.end, '}')
    }
  }

  function visitFunction(node, around) {
    // A computed name is evaluated when the function is defined.
    if (node.name) visit(node.name, around)
    const [probe, call] = addProbe(node, around, { isConditional: true, isFunction: true })
    if (node.name && ts.isComputedPropertyName(node.name)) probe.start = node.name.end
    node.parameters.forEach(parameter => visit(parameter, probe))
    const { body } = node
    if (ts.isBlock(body))
      insert(body.statements.findLast(ts.isPrologueDirective)?.end ?? body.statements.pos, `;${call};`)
    else insert(body.getStart(file), `(${call},`)
    visit(body, probe)
    if (!ts.isBlock(body)) insert(body.end, ')')
  }

  function visitCase(node, around) {
    const [probe, call] = addProbe(node, around, { isConditional: true, isCase: true })
    if (node.expression) visit(node.expression, probe)
    insert(node.statements.pos, `${call};`)
    node.statements.forEach(statement => visit(statement, probe))
  }

  function visitParts(node, around) {
    if (ts.isIfStatement(node)) visitIf(node, around)
    else if (ts.isFunctionLike(node)) return void (node.body && visitFunction(node, around))
    else if (ts.isCaseOrDefaultClause(node)) visitCase(node, around)
    else ts.forEachChild(node, part => void visit(part, around))
  }

  function visit(node, around) {
    if (runsNothing(node)) return
    const asStatement = isStatement(node)
    if (!asStatement && !isValue(node)) return visitParts(node, around)
    const facts = asStatement
      ? { isConditional: true }
      : { isConditional: isConditional(node), isBehindShortCircuit: isBehindShortCircuit(node) }
    const [probe, call] = addProbe(node, around, facts)
    if (ts.isPropertyDeclaration(node.parent) || ts.isVariableDeclaration(node.parent))
      probe.extent = [node.parent.getStart(file), node.parent.end]
    const isListed = node.parent.statements !== undefined
    insert(probe.start, asStatement ? `${isListed ? '' : '{'}${call};` : `(${call},`)
    visitParts(node, probe)
    insert(node.end, asStatement ? (isListed ? '' : '}') : ')')
  }

  visitParts(file, undefined)
  let code = ''
  let copied = 0
  for (const { at, code: inserted } of insertions.sort((a, b) => a.at - b.at)) {
    code += text.slice(copied, at) + inserted
    copied = at
  }
  return { code: code + text.slice(copied), probes, placeOf: offset => ts.getLineAndCharacterOfPosition(file, offset) }
}
