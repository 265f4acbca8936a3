import { groupBy } from '../support/collections'
import type { Embedded } from '../syntax/embedded'
import type { Span } from '../syntax/node'
import { MarkIndex } from './mark-index'
import type { Mark, Marks } from './marks'

/**
 * Vue and Svelte map little of an expression but its names, so an arm may be placed on the one before it.
 * Where an expression has the items that its syntax calls for, they pair up in order and take its places.
 */
export function alignMarks(marks: Marks, expressions: Embedded[]): void {
  const inExpressions = marks.branches.filter(({ type }) => type !== 'if' && type !== 'switch')
  // A branch's own start may be mapped to another attribute.
  const branches = new MarkIndex(inExpressions.map(branch => ({ start: branch.arms.at(-1)?.start ?? -1, branch })))
  const arms = new MarkIndex(inExpressions.flatMap(branch => branch.arms))
  const functions = new MarkIndex(marks.functions)
  const statements = new MarkIndex(marks.statements)
  const order = new Map<object, number>([...marks.branches, ...marks.functions].map((item, index) => [item, index]))
  const inOrder = <Item extends object>(items: Item[]): Item[] => items.sort((a, b) => order.get(a)! - order.get(b)!)

  for (const expression of expressions) {
    const found = inOrder(branches.within(expression).map(({ branch }) => branch))
    for (const arm of arms.within(expression)) arm.isRough = true
    for (const [type, written] of groupBy(expression.branches, branch => branch.type)) {
      const candidates = found.filter(branch => branch.type === type)
      for (const [{ arms }, branch] of pairUp(written, candidates, expression)) {
        if (arms.length === branch.arms.length) branch.arms.forEach((mark, index) => move(mark, arms[index]!))
      }
    }

    const functionPairs = pairUp(expression.functions, inOrder(functions.within(expression)), expression)
    const returns = functionPairs.map(([, mark]) => statements.at(mark.start).find(({ hits }) => hits === mark.hits))
    functionPairs.forEach(([{ start, body }, mark], index) => {
      const impliedReturn = body.type === 'BlockStatement' ? undefined : returns[index]
      if (impliedReturn) move(impliedReturn, body)
      move(mark, body, start)
    })
  }
}

function pairUp<Written, Found>(written: Written[], found: Found[], { isLoop }: Embedded): [Written, Found][] {
  const generated = found.length - written.length
  return generated < 0 ? [] : written.map((item, index) => [item, found[isLoop ? index : generated + index]!])
}

function move(mark: Mark, { start, end }: Span, head = start): void {
  Object.assign(mark, { start, end, head, isRough: false })
}
