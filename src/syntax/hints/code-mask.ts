import { child, childList, isJsxComment, methodName, visit, type Node, type Span } from '../parsing/node'
import type { Original } from '../parsing/original'
import { isTypeOnly, isTypeWrapper } from '../parsing/types'
import type { Exclusions } from './exclusions'

/** The three values in a code mask, which has one for each character of a source. */
export const BLANK = 0
export const CODE = 1
export const IGNORED = 2

/**
 * Characters that run nothing. The `?` or `&&` between two arms belongs to neither, and a `;` may be all that is left
 * of a type declaration.
 */
const SEPARATORS = /[\s;,]+|(?<=\s)(\?\??|:|&&|\|\|)(?=\s)|^#!.*/g

/**
 * Classifies each character of a source as code, as ignored code, or as blank. Comments, types, white space and styles
 * are blank.
 */
export function codeMask(original: Original, hints: Exclusions, ignoreClassMethods: readonly string[]): Uint8Array {
  const { text, lines, comments, root } = original
  const mask = new Uint8Array(text.length)
  const ignored = hints.spansIn(lines)
  const erased: Span[] = [...comments]

  const parts = root?.type === 'Component' ? componentParts(root) : [{ start: 0, end: text.length }]
  for (const { start, end } of parts) mask.fill(CODE, start, end)
  if (root) {
    visit(root, node => {
      if (ignoreClassMethods.includes(methodName(node) ?? '')) ignored.push(node)
      if (isTypeWrapper(node)) erased.push({ start: child(node, 'expression').end, end: node.end })
      if (!isTypeOnly(node) && !isJsxComment(node)) return true
      erased.push(node)
      return false
    })
  }

  for (const { start, end } of ignored) mask.fill(IGNORED, start, end)
  for (const { start, end } of erased) mask.fill(BLANK, start, end)
  for (const match of text.matchAll(SEPARATORS)) mask.fill(BLANK, match.index, match.index + match[0].length)
  return mask
}

function componentParts(component: Node): Span[] {
  const scripts = childList(component, 'parts').map(part => (part.type === 'Script' ? child(part, 'content') : part))
  return [...scripts, ...childList(component, 'fragment')]
}
