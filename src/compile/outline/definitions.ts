// A definition gives a name to a function or a literal, and does nothing else. Adding, moving or changing one can
// matter only to code that mentions its name, or that can list the module's exports.
import {
  child,
  childList,
  isFunction,
  isLiteral,
  nameOf,
  optionalChild,
  privateNameOf,
  type Node,
} from '../../syntax/parsing/node'

export interface Definition {
  name: string
  /** A function or a literal. */
  value: Node
  /**
   * The definition is a `const`. Unlike a function declaration, it cannot be used until the top level has reached it.
   */
  isConstant?: boolean
  isExported?: boolean
  /** Any other facts that code which uses the name could notice, such as that a method is static. */
  traits?: string
}

/** Returns the definition that a statement at the top level of a module is, if it is one. */
export function definitionAtTop(statement: Node): Definition | undefined {
  const isExported = statement.type === 'ExportNamedDeclaration'
  const node = isExported ? optionalChild(statement, 'declaration') : statement
  if (node?.type === 'FunctionDeclaration') return { name: nameOf(child(node, 'id'))!, value: node, isExported }
  const [declarator, another] = node?.kind === 'const' ? childList(node, 'declarations') : []
  const name = declarator && !another ? nameOf(child(declarator, 'id')) : undefined
  const value = declarator && optionalChild(declarator, 'init')
  const isDefinition = name !== undefined && value && (isFunction(value) || isLiteral(value))
  return isDefinition ? { name, value, isConstant: true, isExported } : undefined
}

/**
 * Returns the definition that a class member is, if it is one. Only a private method is, since any other member can be
 * reached without mentioning its name.
 */
export function definitionInClass(member: Node): Definition | undefined {
  const name = privateNameOf(optionalChild(member, 'key'))
  const isMethod = /^(ClassPrivateMethod|MethodDefinition)$/.test(member.type)
  if (!name || !isMethod || childList(member, 'decorators').length) return undefined
  return {
    name,
    value: optionalChild(member, 'value') ?? member,
    traits: `${member.kind as string} ${member.static as boolean}`,
  }
}
