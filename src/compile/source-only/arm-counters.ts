// Finds the counter of each arm that the author wrote. It may add branches to the compiled plan, to count more places.
import type { CountedItem } from '../../lines/pairing/counted-items'
import type { PairedFile } from '../../lines/pairing/pair-with-source'
import type { BranchItem, Items } from '../../record/model/items'
import type { Span } from '../../syntax/parsing/node'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'
import type { CounterSite, Plan } from '../instrument/plan'
import { idOf } from './counter-ids'
import { precomputedChoices } from './precomputed-choices'
import { sameCodeTest, type Pairing } from './same-code'

export function armIds(
  file: PairedFile,
  compiled: Plan,
  written: Items,
  { texts, root, holdsMore }: Pairing,
): number[] {
  const { items, links, units } = file
  const isSameCode = sameCodeTest(texts)
  const placeOf = (type: string, { start, end }: Span): string => `${isShortCircuitType(type) && type} ${start} ${end}`
  const ifs = new Map(Array.from(links.ifs, ([{ start }, arms]) => [start, arms]))
  const byPlace = new Map<string, CountedItem>()
  const operands = new Map<number, CountedItem>()
  for (const { type, arms } of items.branches) {
    for (const arm of type === 'if' ? [] : arms.filter(({ isPaired }) => isPaired)) {
      byPlace.set(placeOf(type, arm), arm)
      if (type === 'binary-expr') operands.set(units.tokenAt(arm.start), arm)
    }
  }
  const found = compiled.branches.flatMap(branch =>
    branch.arms.map((arm, index) => ({
      branch,
      code: branch.type === 'if' ? branch : arm!,
      site: branch.sites[index],
    })),
  )
  function confirmed(item: CountedItem | undefined, code: Span): number {
    const id = idOf(item)
    return id >= 0 && isSameCode(found[id]!.code, code) ? id : -1
  }
  function added(site: CounterSite, code: Span): number {
    const branch = { type: 'binary-expr', start: code.start, end: code.end, arms: [code], sites: [site] }
    compiled.branches.push(branch)
    return found.push({ branch, code, site }) - 1
  }

  /** A minifier may turn an `if` round. */
  function hasSameArms(one: BranchItem, own: BranchItem): boolean {
    const [alternate, ownAlternate] = [one.arms[1], own.arms[1]]
    return (
      !holdsMore(one, own) &&
      (alternate && ownAlternate ? isSameCode(alternate, ownAlternate) : alternate === ownAlternate)
    )
  }

  function operandWithoutArm(arm: Span, nextId: number): number {
    // A chain in a cast, as in `(a || b)! && c`, runs as often as its first operand.
    const operand = operands.get(units.tokenAt(arm.start))
    const first = operand && operand.end <= arm.end ? found[confirmed(operand, operand)] : undefined
    if (first) return added(first.site!, first.code)
    // For an old target, `a ?? b` becomes a conditional, which runs as often as `a`.
    const { branch, site } = found[nextId] ?? {}
    if (branch?.type !== 'cond-expr' || !isSameCode({ start: branch.start, end: branch.arms[0]!.start }, arm)) return -1
    return added({ kind: 'value', scope: site!.scope, start: branch.start, end: branch.end }, branch)
  }

  const idsByBranch = written.branches.map(branch => {
    const { type, start, arms } = branch
    if (type === 'if') {
      const ids = arms.map((_, index) => confirmed(ifs.get(start)?.[index], branch))
      return ids.map(id => (id >= 0 && hasSameArms(found[id]!.branch, branch) ? id : -1))
    }
    const ids = arms.map(arm => confirmed(byPlace.get(placeOf(type, arm!)), arm!))
    return ids.map((id, index) =>
      id < 0 && type === 'binary-expr' ? operandWithoutArm(arms[index]!, ids[index + 1] ?? -1) : id,
    )
  })
  const choices = precomputedChoices(
    written.branches.filter((_, id) => idsByBranch[id]!.at(-1)! < 0),
    texts,
    root,
  )
  return written.branches.flatMap((branch, index) =>
    idsByBranch[index]!.map((id, arm) => {
      const site = id < 0 ? choices.get(branch)?.[arm] : undefined
      return site ? added(site, { start: 0, end: 0 }) : id
    }),
  )
}
