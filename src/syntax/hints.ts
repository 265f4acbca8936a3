import { Exclusions } from './exclusions'
import { asMarkupIf, childFinder, targetOf, type MarkupIf } from './hint-target'
import { child, nameOf, optionalChild, visit, type Comment, type Node } from './node'
import type { Original } from './original'

const NODE_HINT = /^[\s*!]*(?:@preserve\s+)?istanbul\s+ignore\s+(next|if|else|file)(?!\w)/
const RANGE_HINT = /istanbul\s+ignore\s+(start|stop)(?!\w)/g
const IN_SOURCE_TEST = /if +\(import\.meta\.vitest\)/y
const SWC_HELPER = '_ts_decorate'

/** A cheap test that spares most files a second parse. */
export const mayHaveHints = (text: string): boolean => /istanbul\s+ignore|import\.meta\.vitest/.test(text)
export const mayHaveCompilerHints = (code: string): boolean => mayHaveHints(code) || code.includes(SWC_HELPER)
export const needsTree = (comments: Comment[]): boolean =>
  comments.some(({ value }) => /next|if|else/.test(NODE_HINT.exec(value)?.[1] ?? ''))

/** Reads the hints that the author wrote. */
export function readHints(source: Original): Exclusions {
  const exclusions = readNodeHints(source)
  let open: number | undefined
  for (const comment of source.comments) {
    for (const match of comment.value.matchAll(RANGE_HINT)) {
      const line = source.lines.lineAt(source.text.indexOf(comment.value, comment.start) + match.index)
      if (match[1] === 'start') {
        if (open !== undefined) exclusions.unclosedStartLines.push(open)
        open ??= line
      } else if (open !== undefined) {
        exclusions.lineRanges.push({ start: open, end: line })
        open = undefined
      }
    }
  }
  if (open !== undefined) {
    exclusions.lineRanges.push({ start: open, end: Infinity })
    exclusions.unclosedStartLines.push(open)
  }
  return exclusions
}

/** Reads `next`, `if`, `else` and `file` hints, and the code that is left out without a hint. */
export function readNodeHints(source: Original): Exclusions {
  const { text, lines, comments, root } = source
  const exclusions = new Exclusions()
  const children = childFinder()

  function ignore(from: number, node: Node): void {
    const valueStart = /Expression$|Literal$|^Identifier$|^JSX(Element|Fragment)$/.test(node.type)
      ? lines.positionAt(node.start)
      : undefined
    exclusions.nodes.push({ start: lines.positionAt(from), end: lines.positionAt(node.end), valueStart })
  }

  function ignoreArm(statement: Node, arm: 0 | 1): void {
    exclusions.arms.push({
      start: lines.positionAt(statement.start),
      end: lines.positionAt(child(statement, 'test').start),
      arm,
    })
    const body = optionalChild(statement, arm === 0 ? 'consequent' : 'alternate')
    if (body) ignore(body.start, body)
  }

  function ignoreMarkupArm({ head, bodies }: MarkupIf, arm: 0 | 1): void {
    exclusions.arms.push({ start: lines.positionAt(head.start), end: lines.positionAt(head.end), arm, isMarkup: true })
    for (const body of bodies[arm]) ignore(body.start, body)
  }

  comments.forEach((comment, index) => {
    const hint = NODE_HINT.exec(comment.value)?.[1]
    if (hint === 'file') exclusions.wholeFile = true
    if (!hint || hint === 'file' || !root) return
    const target = targetOf(source, root, index, children)
    if (!target) return
    const { node, parent, gap } = target
    const markupIf = hint === 'next' ? undefined : asMarkupIf(node, children(parent))
    if (markupIf) ignoreMarkupArm(markupIf, hint === 'if' ? 0 : 1)
    else if (hint !== 'next' && node.type === 'IfStatement') ignoreArm(node, hint === 'if' ? 0 : 1)
    else if (hint !== 'if' && gap === 'else') ignoreArm(parent, 1)
    else if (hint === 'next') ignore(comment.end, node)
  })

  if (root && (text.includes('import.meta.vitest') || text.includes(SWC_HELPER))) {
    visit(root, node => {
      if (!isInSourceTest(text, node) && !isDecoratorHelper(text, node)) return true
      ignore(node.start, node)
      return false
    })
  }
  return exclusions
}

function isInSourceTest(text: string, node: Node): boolean {
  IN_SOURCE_TEST.lastIndex = node.start
  return node.type === 'IfStatement' && IN_SOURCE_TEST.test(text)
}

function isDecoratorHelper(text: string, node: Node): boolean {
  if (node.type === 'FunctionDeclaration') return nameOf(optionalChild(node, 'id')) === SWC_HELPER
  return (
    (node.type === 'ExpressionStatement' || node.type === 'VariableDeclarator') &&
    text.startsWith(SWC_HELPER, node.start)
  )
}
