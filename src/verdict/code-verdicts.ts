import type { Rules } from '../model/rules'
import { BLANK, CODE, codeMask, IGNORED } from '../syntax/code-mask'
import { readHints } from '../syntax/hints'
import type { Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import type { LineTable } from '../syntax/position'
import type { Region } from '../syntax/region'
import { regionsOf } from '../syntax/regions'
import { isShortCircuitType } from '../syntax/short-circuits'
import { MarkIndex } from './mark-index'
import { armsInPlace, type Mark, type Marks } from './marks'
import { RegionMarks } from './region-marks'
import { RegionVerdicts, type Verdict } from './region-verdicts'

/** Code that has one owner and one verdict, in offsets. */
export interface Stretch extends Span {
  region: Region
  verdict: Verdict
}

/** Whether each character of a source is code, and whether that ran. */
export class CodeVerdicts {
  /** Those that say something about the source. */
  readonly statements: Mark[]
  private readonly lines: LineTable
  private readonly mask: Uint8Array
  private readonly links: RegionMarks
  private readonly regions: RegionVerdicts
  /** Where the syntax does not explain an item, it speaks for the text that it is mapped to. */
  private readonly overrides: (Verdict | undefined)[] = []

  constructor(original: Original, marks: Marks, isLoaded: boolean, rules: Rules) {
    const regions = regionsOf(
      original,
      marks.branches.some(({ type }) => isShortCircuitType(type)),
    )
    const hints = readHints(original, rules.v8Hints)
    this.lines = original.lines
    this.mask = codeMask(original, hints, rules.ignoreClassMethods)
    this.links = new RegionMarks(regions, marks)

    const isIgnored = (region: Region): boolean => {
      if (rules.hasStatementsOnly && !this.links.innerMarks(region).length && region.kind !== 'statement') return true
      const choice = 'choice' in region ? region.choice : undefined
      if (choice && hints.leavesOutArm(this.lines.positionAt(choice.head.start), choice.arm)) return true
      return this.mask.subarray(region.start, region.end).find(kind => kind !== BLANK) === IGNORED
    }
    this.regions = new RegionVerdicts(regions, { links: this.links, isLoaded, isIgnored })
    this.statements = marks.statements.filter(mark => !this.isSlotCopy(mark, marks.functions))
    if (isLoaded) this.addOverrides({ ...marks, statements: this.statements }, original.text.length)
  }

  /** The verdict on the code that has to run for a statement to be reached. */
  verdictAt({ start }: Mark): Verdict {
    let region = this.links.ownerAt(start)
    while (region.parent && (region.kind === 'same' || (region.kind === 'function' && start < region.bodyStart)))
      region = region.parent
    return this.regions.of(region)
  }

  stretchesIn({ start, end }: Span): Stretch[] {
    const stretches: Stretch[] = []
    for (let offset = start; offset < end; offset++) {
      if (this.mask[offset] !== CODE) continue
      const region = this.links.ownerAt(offset)
      const verdict = this.overrides[offset] ?? this.regions.of(region)
      const last = stretches.at(-1)
      if (last?.region === region && last.verdict === verdict) last.end = offset + 1
      else stretches.push({ start: offset, end: offset + 1, region, verdict })
    }
    return stretches
  }

  isIgnoredIn({ start, end }: Span): boolean {
    return this.mask.subarray(start, end).includes(IGNORED)
  }

  /** The ignored code of a line, with the blanks inside it. */
  ignoredColumnsIn(line: Span): Span[] {
    const spans: Span[] = []
    let isOpen = false
    this.mask.subarray(line.start, line.end).forEach((kind, column) => {
      if (kind === BLANK) return
      if (kind === IGNORED && isOpen) spans.at(-1)!.end = column + 1
      else if (kind === IGNORED) spans.push({ start: column, end: column + 1 })
      isOpen = kind === IGNORED
    })
    return spans
  }

  /** The items of the innermost statement and function that a region is in. */
  itemsAround(region: Region): Mark[] {
    const items: Mark[] = []
    for (let outer: Region | undefined = region; outer; outer = outer.parent) {
      if (outer.kind === 'function') return [...items, ...this.links.ownMarks(outer)]
      if (outer.kind === 'statement' && !items.length) items.push(...this.links.ownMarks(outer))
    }
    return items
  }

  /** The lines of a function declaration, if the code is nothing but a part of its header or its closing brace. */
  declarationFramedBy(stretches: Stretch[]): Span | undefined {
    const region = stretches[0]?.region
    if (region?.kind !== 'function' || !region.isDeclaration || stretches.length > 1) return undefined
    return { start: this.lines.lineAt(region.start), end: this.lines.lineAt(region.end - 1) }
  }

  /** For a server, Vue compiles a slot twice within one function. The copy that returns virtual nodes seldom runs. */
  private isSlotCopy({ start, hits }: Mark, functions: Mark[]): boolean {
    const region = this.links.ownerAt(start)
    const isInRenderedSlot = region.kind === 'markup' && region.reach !== undefined && !this.regions.of(region).reason
    return !hits && isInRenderedSlot && !functions.some(fn => !fn.hits && fn.start <= start && start <= fn.end)
  }

  private addOverrides({ statements, functions, branches }: Marks, length: number): void {
    this.overrides.length = length
    const arms = branches.flatMap(armsInPlace)
    const ran = new MarkIndex(statements.filter(({ hits }) => hits > 0))
    const outermostFirst = [...statements, ...functions, ...arms].sort(
      (a, b) => a.start - b.start || b.end - a.end || b.hits - a.hits,
    )
    for (const mark of outermostFirst) {
      const region = this.links.ownerAt(mark.start)
      if (this.regions.of(region).reason) continue
      const span = { start: mark.start, end: Math.min(Math.max(mark.end, mark.start + 1), region.end) }
      // Solid and Svelte put off an expression until it is needed, by making a function of it.
      const isDeferred = mark.kind === 'statement' && !mark.hits && !ran.within(span).length
      if (region.kind !== 'opaque' && !isDeferred) continue
      const reason = mark.kind === 'arm' ? 'branch' : mark.kind
      this.overrides.fill(
        { reason: mark.hits ? undefined : reason, witnesses: [mark], isCounted: true },
        span.start,
        span.end,
      )
    }
  }
}
