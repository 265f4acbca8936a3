// A definition gives a name to a function or a literal, and does nothing else. Adding, moving or changing one can only
// matter to code that has its name in it, or that can see the module's exports.
import {
  child,
  childList,
  isFunction,
  isLiteral,
  nameOf,
  optionalChild,
  privateNameOf,
  type Node,
} from '../syntax/node'

export interface Definition {
  name: string
  /** A function or a literal. */
  value: Node
  /** Unlike a declared function, it cannot be used until the top level has reached it. */
  isConstant?: boolean
  isExported?: boolean
  /** What else code that names it can tell. */
  traits?: string
}

/** For a statement at the top level of a module. */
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

/** For a member of a class. Only a private method is hidden from code that does not name it. */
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
