// StyleX works out the result for each way that the conditions in `props(base, isBig && big)` can go, and then picks
// one with `[!!isBig << 0]`. An arm of such a condition is counted by the outcome of its test.
import { groupBy } from '../../platform/support/collections'
import type { BranchItem } from '../../record/model/items'
import { child, optionalChild, spanOf, type Node } from '../../syntax/parsing/node'
import type { CounterSite } from '../instrument/plan'
import { walkModule } from '../instrument/walk'
import type { CodeAndSource } from './same-code'

const normalized = (test: string): string => test.replaceAll('undefined', 'void 0').replace(/[\s()'"`]/g, '')

/** For those of some written branches that became such a choice, the site of each arm that has one. */
export function precomputedChoices(
  branches: BranchItem[],
  { code, source }: CodeAndSource,
  root: Node,
): Map<BranchItem, (CounterSite | undefined)[]> {
  const tests: (CounterSite & { kind: 'value' })[] = []
  if (branches.length && code.includes('!!')) {
    walkModule(code, root, () => ({
      enter({ node, scope }) {
        const negation =
          node.operator === '<<' && child(node, 'left').operator === '!'
            ? child(child(node, 'left'), 'argument')
            : undefined
        const test = negation?.operator === '!' ? optionalChild(negation, 'argument') : undefined
        if (test) tests.push({ kind: 'value', scope, ...spanOf(test) })
      },
    }))
  }
  const testsByText = groupBy(tests, ({ start, end }) => normalized(code.slice(start, end)))
  function testOf({ type, start, arms }: BranchItem): string | undefined {
    const [operator, arm] = type === 'cond-expr' ? ['?', arms[0]] : ['&&', arms.at(-1)]
    const text = normalized(source.slice(start, arm?.start ?? start))
    return text.endsWith(operator) ? text.slice(0, -operator.length) : undefined
  }

  const sites = new Map<BranchItem, (CounterSite | undefined)[]>()
  for (const [text, alike] of groupBy(branches, testOf)) {
    const found = testsByText.get(text!)
    if (found?.length !== alike.length) continue
    alike.forEach((branch, index) => {
      const test = found[index]!
      const when = (isTrue: boolean): CounterSite => ({ ...test, kind: 'truth', isTrue })
      const operands = branch.arms.slice(1).map((_, arm) => (arm ? undefined : test))
      sites.set(branch, branch.type === 'cond-expr' ? [when(true), when(false)] : [...operands, when(true)])
    })
  }
  return sites
}
