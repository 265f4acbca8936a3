// Pairs the items of compiled code with those of its source, when the two have the same shape.
import type { Items, StatementItem } from '../../record/model/items'
import type { IsSameCode } from './same-code'

const areAlike = <Item>(compiled: Item[], written: Item[], isAlike: (one: Item, other: Item) => boolean): boolean =>
  compiled.length === written.length && compiled.every((item, id) => isAlike(item, written[id]!))

/** Equal numbers of items are not enough, since compilers move code, as they do the `key` of a JSX element. */
export function haveSameShape(compiled: Items, written: Items, isSameCode: IsSameCode): boolean {
  return (
    areAlike(
      compiled.statements,
      written.statements,
      (one, other) => one.isAdded === other.isAdded && one.isSkippable === other.isSkippable && isSameCode(one, other),
    ) &&
    areAlike(compiled.functions, written.functions, (one, other) => isSameCode(one.body, other.body)) &&
    areAlike(
      compiled.branches,
      written.branches,
      (one, other) =>
        one.type === other.type &&
        areAlike(one.arms, other.arms, (arm, own) => (arm && own ? isSameCode(arm, own) : arm === own)),
    )
  )
}

/** Pairs the code that short circuits may skip. It returns the compiled id of each such written statement. */
export function pairSkippable(compiled: Items, written: Items, isSameCode: IsSameCode): Map<StatementItem, number> {
  const ids = compiled.statements.flatMap(({ isSkippable }, id) => (isSkippable ? id : []))
  const own = written.statements.filter(({ isSkippable }) => isSkippable)
  const found = ids.map(id => compiled.statements[id]!)
  return new Map(areAlike(found, own, isSameCode) ? own.map((item, index) => [item, ids[index]!]) : [])
}
