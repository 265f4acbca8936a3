import type { Exclusions } from '../hints/exclusions'
import type { Items } from '../model/items'
import type { Mapped } from '../remap/mapper'
import type { MappedItems } from '../remap/remap'
import type { AuthoredBranch } from '../syntax/constructs'
import type { Span } from '../syntax/node'
import type { Original } from '../syntax/original'

export interface SvelteFile {
  source: number
  original: Original
  hints: Exclusions | undefined
  authored: AuthoredBranch[]
  /** The id of the generated branch that each authored one has claimed. */
  claims: Map<AuthoredBranch, number>
}

/**
 * Gives Svelte's `{#if}` blocks their branches. Svelte maps little or nothing of the `if` that it makes of one, so an
 * untested block could vanish. But it adds no `if` of its own, so when as many are unclaimed as the author wrote, they
 * are paired in order.
 */
export function placeIfBlocks(
  branches: MappedItems['branches'],
  generated: Items['branches'],
  { source, original, hints, authored, claims }: SvelteFile,
): void {
  const claimed = new Set(claims.values())
  const spare = generated.flatMap(({ type }, id) => (type === 'if' && !claimed.has(id) ? [id] : []))
  // The blocks are sorted as Svelte emits them: an inner block's `if` comes before that of the block around it.
  const unmatched = authored
    .filter(branch => branch.types[0] === 'if' && !claims.has(branch))
    .sort((a, b) => +!!a.block - +!!b.block || (a.block ? a.end - b.end : 0) || a.start - b.start)
  const pairs = new Map(claims)
  if (spare.length === unmatched.length) unmatched.forEach((branch, index) => pairs.set(branch, spare[index]!))

  const place = ({ start, end }: Span): Mapped => ({
    source,
    start: original.lines.positionAt(start),
    end: original.lines.positionAt(end),
  })
  for (const [branch, id] of pairs) {
    if (!branch.block) continue
    const span = place(branch)
    const otherwise = branch.block.otherwise ? place(branch.block.otherwise) : null
    const arms = [span, otherwise].map((arm, index) =>
      hints?.arm('if', span.start, index, arm?.start) ? undefined : arm,
    )
    branches[id] = arms.some(Boolean) ? { type: 'if', span, arms } : undefined
  }
}
