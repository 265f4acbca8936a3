import { loadBabelParser } from './babel-parser'
import { child, childList, nameOf, optionalChild, visit, type Node } from './node'
import type { Language } from './parser'
import { isTypeOnly } from './types'

export interface Import {
  specifier: string
  /** `namespace`: the importer gets an object with all exports. `star`: it exports them all again. */
  kind?: 'namespace' | 'star'
}

const LOADS = /^(import|require|(require|import\.meta)\.resolve|.*\b((do|un|doUn)?[mM]ock|import(Actual|Mock)))$/

/** Finds what a module imports, requires and mocks, where the path is written out. */
export function importsIn(root: Node): Import[] {
  const found = new Map<string, Import>()
  visit(root, node => {
    if (isTypeOnly(node)) return false
    const isCall = /CallExpression$/.test(node.type) && LOADS.test(calleeName(child(node, 'callee')))
    const path = isCall
      ? childList(node, 'arguments')[0]
      : optionalChild(node, node.type === 'TSExternalModuleReference' ? 'expression' : 'source')
    const specifier = path && textOf(path)
    const kind = kindOf(node)
    if (specifier) found.set(`${kind} ${specifier}`, { specifier, ...(kind && { kind }) })
  })
  return [...found.values()]
}

/** Throws if the code cannot be parsed. */
export const importsInCode = (code: string, language: Language = 'js'): Import[] =>
  importsIn(loadBabelParser()(code, language).root)

function kindOf(node: Node): Import['kind'] {
  if (node.type === 'ExportAllDeclaration') return node.exported ? 'namespace' : 'star'
  const isByName =
    node.type.endsWith('Declaration') && !childList(node, 'specifiers').some(({ type }) => type.includes('Namespace'))
  return isByName ? undefined : 'namespace'
}

function calleeName(node: Node): string {
  if (node.type === 'Import') return 'import'
  const owner = optionalChild(node, 'object') ?? optionalChild(node, 'meta')
  return owner
    ? `${nameOf(owner) ?? (owner.meta ? 'import.meta' : '')}.${nameOf(child(node, 'property'))}`
    : (nameOf(node) ?? '')
}

function textOf(node: Node): string | undefined {
  const [first, second] = childList(node, 'quasis')
  const value = first && !second ? (first.value as { cooked?: string }).cooked : node.value
  return typeof value === 'string' ? value : undefined
}
