// Reduces a syntax tree to what its code means. The result has no white space, comments, types, redundant parentheses
// or optional punctuation, but does show where a line break ends a statement.
import { child, childList, isJsxComment, isNode, type Node, type Span } from './node'
import { isTypeOnly, isTypeWrapper } from './types'
import type { Untouched } from './untouched'

export interface Meaning extends Span {
  /** The node's type and its own facts, such as a name. For a word or an operator, it is the text. */
  label: string
  /** The property of the parent that holds the node. */
  role: string
  /** Absent for a word or an operator. */
  node?: Node
  /** Set for a node that the edit did not touch. It has no children, and its label is its text. */
  untouchedKey?: string
  children: Meaning[]
}

/** Properties of nodes that are skipped, since they hold positions, spellings or types. */
const WITHOUT_MEANING = new Set([
  'start',
  'end',
  'raw',
  'data',
  'definite',
  'accessibility',
  'readonly',
  'override',
  'abstract',
  'declare',
  'importKind',
  'exportKind',
  'trailingComma',
])
const VERBATIM = /^(TemplateElement|Opaque)$/

export const wordAt = (label: string, start: number, end = start + label.length): Meaning => ({
  label,
  role: '',
  start,
  end,
  children: [],
})

/** Returns no tree for a node that means nothing, and several for a text of several words. */
export function meaningOf(text: string, node: Node, untouched: Untouched, role = ''): Meaning[] {
  const { type, start, end } = node
  if (isTypeOnly(node) || isJsxComment(node) || type === 'EmptyStatement') return []
  if (isTypeWrapper(node)) return meaningOf(text, child(node, 'expression'), untouched, role)
  if (type === 'Text') return wordsIn(text, node)
  if (type === 'JSXText') return jsxWordsIn(text, node)
  if (VERBATIM.test(type)) return [wordAt(text.slice(start, end), start)]
  const untouchedKey = role && type !== 'Program' ? untouched.keyOf(node) : undefined
  if (untouchedKey) return [{ label: text.slice(start, end), role, node, start, end, untouchedKey, children: [] }]

  const children: Meaning[] = []
  let previousEnd = start
  for (const [key, part] of partsOf(node)) {
    // The operator is a child of its own, since it may stand alone on a line.
    if (key === 'right' && node.operator) children.push(wordAt(String(node.operator), previousEnd, part.start))
    for (const inner of isNode(part) ? meaningOf(text, part, untouched, key) : wordsIn(text, part)) children.push(inner)
    previousEnd = part.end
  }
  const holes = holesIn(node)
  const all = holes.length ? [...children, ...holes].sort((a, b) => a.start - b.start) : children
  return [{ label: `${type} ${describe(node)}`, role, node, start, end, children: all }]
}

/** A hole in an array has no node. It lies somewhere between its neighbours. */
function holesIn(node: Node): Meaning[] {
  const elements = childList(node, 'elements') as (Node | null)[]
  let previousEnd = node.start + 1
  return elements.flatMap((element, index) => {
    previousEnd = element?.end ?? previousEnd
    return element ? [] : wordAt('hole', previousEnd, elements[index + 1]?.start ?? node.end)
  })
}

function wordsIn(text: string, { start, end }: Span): Meaning[] {
  return Array.from(text.slice(start, end).matchAll(/[^ \t\r\n]+/g), match => wordAt(match[0], start + match.index))
}

/** JSX keeps white space as it is, but drops a line break with its indent, or makes it a space between words. */
function jsxWordsIn(text: string, { start, end }: Span): Meaning[] {
  return [...text.slice(start, end).matchAll(/[ \t\r\n]+|[^ \t\r\n]+/g)].flatMap(match => {
    const word = wordAt(match[0], start + match.index)
    if (!word.label.includes('\n')) return word
    return word.start > start && word.end < end ? { ...word, label: ' ' } : []
  })
}

/** The children of a node that are more than types, and the plain text of a Vue element, in source order. */
function partsOf(node: Node): [key: string, part: Span][] {
  const parts: [string, Span][] = []
  for (const key in node) {
    const value = node[key]
    if (typeof value !== 'object') continue
    for (const item of Array.isArray(value) ? (value as unknown[]) : [value])
      if (key === 'texts' || (isNode(item) && !isTypeOnly(item))) parts.push([key, item as Span])
  }
  return parts.sort(([, a], [, b]) => a.start - b.start)
}

function describe(node: Node): string {
  const isLiteral = node.type.endsWith('Literal')
  const facts: string[] = []
  for (const key in node) {
    // `optional` means `?.` on a call or member. Anywhere else it is a part of a type, and is skipped.
    if (WITHOUT_MEANING.has(key) || (key === 'optional' && !/(Call|Member)Expression$/.test(node.type))) continue
    const value = node[key]
    if (key === 'modifiers' || key === 'regex') facts.push(JSON.stringify(value))
    else if (typeof value !== 'object' && value !== undefined && (value !== false || isLiteral))
      facts.push(`${key}=${typeof value} ${String(value)}`)
  }
  return facts.sort().join()
}
