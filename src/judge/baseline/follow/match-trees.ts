// Finds each piece of the earlier code in the later code, and records that as the `partner` of both nodes. The surest
// signs are tried first: the same code, then the same name, then the same place, and last a likeness.
import { diffArrays } from 'diff'
import { groupBy } from '../../../platform/support/collections'
import { isNested, nodesIn, type CodeNode } from './code-tree'
import { likeness } from './likeness'

type Pair = [earlier: CodeNode, later: CodeNode]
type KeyOf = (node: CodeNode) => string | number | undefined

/** Diffs and searches for a likeness take quadratic time, so they stop at these sizes. */
const MAX_EDITS = 2000
const MAX_LIKENESS_TRIALS = 10_000

/** Less code than this, such as `let sum = 0`, is often the same in two functions by chance. */
const MIN_MOVED_NODES = 5

const free = (nodes: CodeNode[]): CodeNode[] => nodes.filter(({ partner }) => !partner)

/** Matches the roots of the files that have changed. `sameFiles` are those with one path, or that git calls renamed. */
export function matchTrees(earlier: CodeNode[], later: CodeNode[], sameFiles: Pair[]): void {
  const matcher = new Matcher()
  const [before, after] = [earlier.flatMap(nodesIn), later.flatMap(nodesIn)]
  for (const [old, current] of sameFiles) matcher.matchUnique(nodesIn(old), nodesIn(current), node => node.untouchedKey)
  for (const pair of sameFiles) matcher.match(...pair)
  // Git takes a file that was both renamed and reformatted for a new one.
  matcher.matchAlike(earlier, later, 0.5)
  matcher.matchUnique(before, after, node => (isMovable(node) ? node.whole : undefined))
  matcher.matchUnique(before, after, node => (isMovable(node) ? `${node.type} ${node.name}` : undefined), 0.5)
  // A function may change its form, as from a declaration to an arrow, or get another name and place at once.
  matcher.matchUnique(before, after, functionName, 0.25)
  matcher.matchUnique(before, after, bodyOf)
  matcher.matchMovedStatements(before, after)
  matcher.matchEditedChildren()
  matcher.matchUnique(before, after, keyInFunction(new Map(before.map((node, index) => [node, index]))))
}

const functionName: KeyOf = ({ isFunction, name, parent }) => (isFunction ? (name ?? parent?.name) : undefined)

function bodyOf({ isFunction, children }: CodeNode): number | undefined {
  const body = isFunction ? children.at(-1) : undefined
  return body && nodesIn(body).length >= MIN_MOVED_NODES ? body.whole : undefined
}

const isStatement = (node: CodeNode): boolean => isNested(node) && node.isInList

/** Whether a node is known by its name wherever it goes: a function, a class, or a constant of a module. */
function isMovable({ name, holdsFunction, parent }: CodeNode): boolean {
  const isTopLevel = !parent?.parent || parent.type.startsWith('Export')
  return name !== undefined && (holdsFunction || isTopLevel)
}

/** Gives one key to equal code in one function. That finds what was put into a block, a `try` or a callback. */
function keyInFunction(earlierIndexes: Map<CodeNode, number>): KeyOf {
  return node => {
    if (!node.children.length) return undefined
    let scope = node.parent
    while (scope?.parent && !(scope.isFunction && scope.partner) && !(scope.name && scope.holdsFunction))
      scope = scope.parent
    const index = scope?.partner && (earlierIndexes.get(scope) ?? earlierIndexes.get(scope.partner))
    return index === undefined ? undefined : `${index} ${node.whole}`
  }
}

class Matcher {
  /** Partners whose children are not all matched. Guesses about those wait until moved code has been found. */
  private readonly edited: Pair[] = []

  match(earlier: CodeNode, later: CodeNode): void {
    if (earlier.partner || later.partner) return
    earlier.partner = later
    later.partner = earlier
    const [before, after] = [earlier.children, later.children]
    if (earlier.whole === later.whole) return before.forEach((node, index) => this.match(node, after[index]!))

    this.matchInOrder(before, after)
    this.matchGroups(before, after, ({ whole, role }) => `${role} ${whole}`)
    this.matchGroups(before, after, ({ name, type }) => name && `${type} ${name}`)
    this.matchGroups(before, after, ({ isInList, role, type, condition }) =>
      isInList && condition === undefined ? undefined : `${role} ${type} ${condition}`,
    )
    this.matchGroups(before, after, ({ own, role }) => `${role} ${own}`)
    this.edited.push([earlier, later])
  }

  /** Matches the free nodes whose key each version has only once, and that are more alike than `least`. */
  matchUnique(before: CodeNode[], after: CodeNode[], keyOf: KeyOf, least?: number): void {
    for (const pair of uniquePairs(before, after, keyOf))
      if (least === undefined || likeness(...pair) > least) this.match(...pair)
  }

  /** Matches statements that went to another function, as when one is extracted or inlined, and their neighbours. */
  matchMovedStatements(before: CodeNode[], after: CodeNode[]): void {
    for (const pair of uniquePairs(before, after, node => (isStatement(node) ? node.whole : undefined))) {
      if (free(pair).length < 2) continue
      const run = [...equalNeighbours(pair, -1), pair, ...equalNeighbours(pair, 1)]
      if (run.flatMap(([node]) => nodesIn(node)).length >= MIN_MOVED_NODES)
        for (const moved of run) this.match(...moved)
    }
  }

  matchAlike(before: CodeNode[], after: CodeNode[], least: number): void {
    const [earlier, later] = [free(before), free(after)]
    if (earlier.length * later.length > MAX_LIKENESS_TRIALS) return
    const trials = earlier.flatMap(node => later.map(other => ({ node, other, score: likeness(node, other) })))
    for (const { node, other, score } of trials.sort((a, b) => b.score - a.score))
      if (score > least) this.match(node, other)
  }

  /** Matches children that were edited where they stand, such as an `if` with a new condition. */
  matchEditedChildren(): void {
    for (const [earlier, later] of this.edited) {
      // The arms of a chain of conditions may have changed places, so each is first looked for by its condition.
      if (free(earlier.children).some(({ condition }) => condition !== undefined))
        this.matchUnique(nodesIn(earlier), nodesIn(later), ({ type, condition }) =>
          condition === undefined ? undefined : `${type} ${condition}`,
        )
      const laterGaps = gapsIn(later, ({ start }) => start)
      for (const [gap, before] of gapsIn(earlier, ({ partner }) => partner!.start)) {
        const after = laterGaps.get(gap) ?? []
        // A function with another name is more likely a new one, so it has to be much alike.
        const hasName = [...before, ...after].some(({ name }) => name)
        if (!hasName && before.length === 1 && after.length === 1) this.match(before[0]!, after[0]!)
        else this.matchAlike(before, after, hasName ? 0.5 : 0)
      }
    }
  }

  private matchInOrder(before: CodeNode[], after: CodeNode[]): void {
    const keys = (nodes: CodeNode[]): string[] => nodes.map(({ role, whole }) => role + whole)
    const steps = diffArrays(keys(before), keys(after), { maxEditLength: MAX_EDITS }) ?? []
    let [from, to] = [0, 0]
    for (const { added, removed, count } of steps) {
      for (let step = 0; !added && !removed && step < count; step++) this.match(before[from + step]!, after[to + step]!)
      if (!added) from += count
      if (!removed) to += count
    }
  }

  /** Matches the free nodes with one key in their order, if both versions have the same number of them. */
  private matchGroups(before: CodeNode[], after: CodeNode[], keyOf: KeyOf): void {
    const later = groupBy(free(after), keyOf)
    for (const [key, nodes] of groupBy(free(before), keyOf)) {
      const others = later.get(key)
      if (key !== undefined && others?.length === nodes.length)
        nodes.forEach((node, index) => this.match(node, others[index]!))
    }
  }
}

function uniquePairs(before: CodeNode[], after: CodeNode[], keyOf: KeyOf): Pair[] {
  const later = groupBy(free(after), keyOf)
  return [...groupBy(free(before), keyOf)].flatMap(([key, nodes]): Pair[] => {
    const others = later.get(key)
    return key !== undefined && nodes.length === 1 && others?.length === 1 ? [[nodes[0]!, others[0]!]] : []
  })
}

/** The free siblings before or after a pair, as far as they are equal in both versions. */
function equalNeighbours(pair: Pair, step: 1 | -1): Pair[] {
  const [earlier, later] = pair.map(node => node.parent!.children[node.parent!.children.indexOf(node) + step])
  if (!earlier || !later || earlier.partner || later.partner || earlier.whole !== later.whole) return []
  return [[earlier, later], ...equalNeighbours([earlier, later], step)]
}

/** Groups a node's free children by their type and the matched sibling before them. `idOf` names that sibling. */
function gapsIn(node: CodeNode, idOf: (sibling: CodeNode) => number): Map<string, CodeNode[]> {
  let previous = -1
  const gaps = groupBy(node.children, sibling => {
    if (sibling.partner && sibling.partner.parent === node.partner) previous = idOf(sibling)
    return sibling.partner ? '' : `${previous} ${sibling.type}`
  })
  gaps.delete('')
  return gaps
}
