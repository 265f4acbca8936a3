import { readHints } from '../../syntax/hints/hints'
import { child, contains, methodName, type Node, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import type { Script } from './script'

const STRYKER_COMMENT = /^[\s*]*Stryker\s+(disable|restore)(\s+next-line)?(\s+\w+(?:\s*,\s*\w+)*)?\s*(?::|$)/

/** Returns the code that its author asked to leave out, with an ignore hint, a Stryker comment or an option. */
export function ignoredSpans(script: Script, ignoreClassMethods: readonly string[]): Span[] {
  const { original, nodes } = script
  const { lines } = original
  const hints = readHints(original, 'nodes-and-counts')
  const methods = nodes.filter(node => ignoreClassMethods.includes(methodName(node)!))
  // When tests need not take one arm of an `if`, they cannot be asked to notice its condition.
  const hasIgnoredArm = (node: Node): boolean =>
    node.type === 'IfStatement' && hints.arms.some(head => contains(head, lines.positionAt(node.start)))
  const conditions = nodes.filter(hasIgnoredArm).map(node => child(node, 'test'))
  return [...hints.spansIn(lines), ...methods, ...conditions, ...disabledSpans(original, nodes)]
}

/** The lines of comments that are meant for Stryker but are not in its form. They disable nothing. */
export function mistypedComments({ comments, lines }: Original): number[] {
  const isMistyped = (text: string): boolean =>
    /^[\s*]*Stryker\s+(disable|restore)/i.test(text) && !STRYKER_COMMENT.test(text)
  return comments.filter(({ value }) => isMistyped(value)).map(({ start }) => lines.lineAt(start))
}

/** Stryker's comments name its own kinds of mutant. Here, any name disables every kind. */
function disabledSpans({ comments, lines }: Original, nodes: Node[]): Span[] {
  const spans: Span[] = []
  const disabled = new Set<string>()
  let open: Span | undefined
  for (const { value, start, end } of comments) {
    const [, action, isForNextLine, list = ''] = STRYKER_COMMENT.exec(value) ?? []
    if (!action) continue
    if (isForNextLine) {
      const next = nodes.find(node => node.start >= end)
      if (next && action === 'disable') spans.push({ start: end, end: lines.endOf(lines.lineAt(next.start)) })
      continue
    }
    for (const name of list.toLowerCase().match(/\w+/g) ?? ['all']) {
      if (action === 'disable') disabled.add(name)
      else if (name === 'all') disabled.clear()
      else disabled.delete(name)
    }
    if (disabled.size && !open) spans.push((open = { start, end: Infinity }))
    if (!disabled.size && open) [open.end, open] = [start, undefined]
  }
  return spans
}
