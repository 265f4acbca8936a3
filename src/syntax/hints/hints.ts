import { hasInSourceTests, isInSourceTest } from '../parsing/in-source-tests'
import { child, nameOf, optionalChild, visit, type Comment, type Node } from '../parsing/node'
import type { Original } from '../parsing/original'
import { Exclusions } from './exclusions'
import { asMarkupIf, childFinder, targetOf, type MarkupIf } from './hint-target'
import { addV8Lines, V8_RANGE_HINT, v8NodeHint, type V8Dialect } from './v8-hints'

const NODE_HINT = /^[\s*!]*(?:@preserve\s+)?istanbul\s+ignore\s+(next|if|else|file)(?!\w)/
const RANGE_HINT = /istanbul\s+ignore\s+(start|stop)(?!\w)/
const SWC_HELPER = '_ts_decorate'

/** A cheap test that spares most files a second parse. */
export const mayHaveHints = (text: string): boolean => /istanbul\s+ignore|import\.meta\.vitest/.test(text)
export const mayHaveCompilerHints = (code: string): boolean => mayHaveHints(code) || code.includes(SWC_HELPER)
export const needsTree = (comments: Comment[]): boolean =>
  comments.some(({ value }) => /next|if|else/.test(NODE_HINT.exec(value)?.[1] ?? ''))

/** Reads the hints that the author wrote. */
export function readHints(source: Original, v8?: V8Dialect): Exclusions {
  const isLikeIstanbul = v8 !== undefined && v8 !== 'lines'
  const exclusions = readNodeHints(source, v8)
  const rangeHint = new RegExp(RANGE_HINT.source + (isLikeIstanbul ? `|${V8_RANGE_HINT.source}` : ''), 'g')
  if (v8) addV8Lines(source, v8, exclusions)
  let open: number | undefined
  for (const comment of source.comments) {
    for (const match of comment.value.matchAll(rangeHint)) {
      const line = source.lines.lineAt(source.text.indexOf(comment.value, comment.start) + match.index)
      if ((match[1] ?? match[2]) === 'start') {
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
export function readNodeHints(source: Original, v8?: V8Dialect): Exclusions {
  const { text, lines, comments, root } = source
  const exclusions = new Exclusions()
  const children = childFinder()

  function ignore(from: number, node: Node): void {
    const valueStart = /Expression$|Literal$|^Identifier$|^JSX(Element|Fragment)$/.test(node.type)
      ? lines.positionAt(node.start)
      : undefined
    const firstDecorator = node.start < from ? lines.positionAt(node.start) : undefined
    exclusions.nodes.push({
      start: lines.positionAt(from),
      end: lines.positionAt(node.end),
      valueStart,
      firstDecorator,
    })
  }

  /** Leaves out an arm of an `if`. The V8 provider's `if` hint drops both arms from the report. */
  function ignoreArm(statement: Node, arm: 0 | 1, dropsBranch = false): void {
    const head = { start: lines.positionAt(statement.start), end: lines.positionAt(child(statement, 'test').start) }
    exclusions.arms.push({ ...head, arm, dropsBranch })
    const body = optionalChild(statement, arm === 0 ? 'consequent' : 'alternate')
    if (body) ignore(body.start, body)
  }

  function ignoreMarkupArm({ head, bodies }: MarkupIf, arm: 0 | 1): void {
    exclusions.arms.push({ start: lines.positionAt(head.start), end: lines.positionAt(head.end), arm, isMarkup: true })
    for (const body of bodies[arm]) ignore(body.start, body)
  }

  comments.forEach((comment, index) => {
    const v8Hint = v8 && v8NodeHint(comment, v8)
    const hint = v8Hint ?? NODE_HINT.exec(comment.value)?.[1]
    if (hint === 'file') exclusions.wholeFile = true
    if (!hint || hint === 'file' || !root) return
    const target = targetOf(source, root, index, children)
    if (!target) return
    const { node, parent, gap } = target
    if (v8Hint && v8 === 'lines' && (optionalChild(node, 'declaration') ?? node).type !== 'FunctionDeclaration') return
    const markupIf = hint === 'next' ? undefined : asMarkupIf(node, children(parent))
    if (markupIf) ignoreMarkupArm(markupIf, hint === 'if' ? 0 : 1)
    else if (hint !== 'next' && node.type === 'IfStatement') ignoreArm(node, hint === 'if' ? 0 : 1, v8Hint === 'if')
    else if (hint !== 'if' && gap === 'else') ignoreArm(parent, 1)
    else if (hint === 'next') ignore(comment.end, node)
  })

  if (root && (hasInSourceTests(text) || text.includes(SWC_HELPER))) {
    visit(root, node => {
      if (!isInSourceTest(text, node) && !isDecoratorHelper(text, node)) return true
      ignore(node.start, node)
      exclusions.nodes.at(-1)!.appliesDecorators = node.type === 'ExpressionStatement'
      return false
    })
  }
  return exclusions
}

function isDecoratorHelper(text: string, node: Node): boolean {
  if (node.type === 'FunctionDeclaration') return nameOf(optionalChild(node, 'id')) === SWC_HELPER
  return (
    (node.type === 'ExpressionStatement' || node.type === 'VariableDeclarator') &&
    text.startsWith(SWC_HELPER, node.start)
  )
}
