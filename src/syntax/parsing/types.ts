// The parts of TypeScript that compiling erases.
import { child, childList, type Node } from './node'

const TYPE_NODES = new Set([
  'TSTypeAnnotation',
  'TSTypeAliasDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeParameterDeclaration',
  'TSTypeParameterInstantiation',
  'TSDeclareFunction',
  'TSDeclareMethod',
  'TSIndexSignature',
  'TSClassImplements',
  'TSExpressionWithTypeArguments',
  'TSAbstractMethodDefinition',
  'TSAbstractPropertyDefinition',
])
const WRAPPERS = /^TS((As|Satisfies|NonNull|Instantiation)Expression|TypeAssertion)$/

/** Whether a node is a cast or `!`. Only its `expression` is left after compiling. */
export const isTypeWrapper = (node: Node): boolean => WRAPPERS.test(node.type)

export function withoutTypeWrappers(node: Node): Node {
  return isTypeWrapper(node) ? withoutTypeWrappers(child(node, 'expression')) : node
}

export function isTypeOnly(node: Node): boolean {
  if (TYPE_NODES.has(node.type) || node.declare === true || node.importKind === 'type' || node.exportKind === 'type')
    return true
  // An overload's signature, in ESTree.
  if (node.type === 'MethodDefinition') return (node.value as Node).type === 'TSEmptyBodyFunctionExpression'
  return (
    /^(PropertyDefinition|ClassProperty)$/.test(node.type) &&
    !node.value &&
    !!node.typeAnnotation &&
    !childList(node, 'decorators').length
  )
}

/**
 * Whether a program has only types, or is what such a file compiles to. With `verbatimModuleSyntax`, that may still
 * have unused imports.
 */
export function isEmptyProgram(program: Node): boolean {
  return childList(program, 'body').every(node => {
    if (isTypeOnly(node) || (node.declaration && isTypeOnly(child(node, 'declaration')))) return true
    if (node.type === 'ImportDeclaration') return child(node, 'source').start > node.start + 'import '.length
    if (node.type !== 'ExportNamedDeclaration') return node.type === 'EmptyStatement' || node.directive
    return !node.declaration && !node.source && !childList(node, 'specifiers').length
  })
}
