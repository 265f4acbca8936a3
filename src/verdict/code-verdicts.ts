import { BLANK, CODE, codeMask, IGNORED } from '../hints/code-mask'
import { readHints } from '../hints/hints'
import type { FileResult } from '../model/outcome'
import type { Rules } from '../model/rules'
import { allOf, type BranchMarks, type Mark, type Marks } from '../pairing/marks'
import { pairMarks, type PairedFile } from '../pairing/pair-marks'
import type { MarkupChoice, Region } from '../regions/region'
import { contains, type Span } from '../syntax/node'
import { isRuneModule, type Original } from '../syntax/original'
import { deferredStatements, overridesOf, uncountedConditions } from './overrides'
import { RegionMarks } from './region-marks'
import { RegionVerdicts, unmeasured, type Verdict } from './region-verdicts'

/** Code that has one owner and one verdict, in offsets. */
export interface Stretch extends Span {
  region: Region
  verdict: Verdict
}

/** Whether each character of a source is code, and whether that ran. */
export class CodeVerdicts {
  /** The marks that count in the figures of a change: not those of ignored code, or of code that a compiler added. */
  readonly counted: Marks
  /** The others that are in the totals: those of code that a compiler added. */
  readonly generated: Mark[]
  private readonly choices: MarkupChoice[]
  private readonly mask: Uint8Array
  private readonly links: RegionMarks
  private readonly regions: RegionVerdicts
  private readonly overrides: (Verdict | undefined)[]

  constructor(
    result: FileResult,
    readonly original: Original,
    rules: Rules,
  ) {
    const hints = readHints(original, rules.v8Hints)
    this.mask = codeMask(original, hints, rules.ignoreClassMethods)
    const file = pairMarks(result, original, offset => this.mask[offset] === IGNORED)
    this.links = new RegionMarks(file)

    const isIgnored = (region: Region): boolean => {
      if (rules.hasStatementsOnly && !this.links.innerMarks(region).length && region.kind !== 'statement') return true
      const choice = 'choice' in region ? region.choice : undefined
      if (choice && hints.leavesOutArm(original.lines.positionAt(choice.head.start), choice.arm)) return true
      return this.mask.subarray(region.start, region.end).find(kind => kind !== BLANK) === IGNORED
    }
    const isComponent = original.root?.type === 'Component'
    this.regions = new RegionVerdicts(file.regions.all, {
      links: this.links,
      isLoaded: !result.untested,
      isComponent,
      isMisplaced: result.unreported?.wrongPlaces !== undefined,
      isIgnored,
    })
    const deferred = deferredStatements(file, isComponent || isRuneModule(result.data.path))
    for (const mark of deferred) if (this.isSlotCopy(mark, file.marks.functions)) deferred.delete(mark)
    this.overrides = overridesOf(file, this.regions, deferred)
    for (const { start, end } of rules.hasStatementsOnly ? [] : uncountedConditions(file, hints, original))
      if (!this.regions.of(this.ownerAt(start)).reason) this.overrides.fill(unmeasured(), start, end)
    this.counted = this.thoseThatCount(file, deferred)
    const counted = new Set(allOf(this.counted))
    this.generated = allOf(file.marks).filter(
      mark => !counted.has(mark) && !mark.isPaired && !mark.isSum && !mark.isAdded,
    )
    this.choices = file.regions.all.flatMap(region => (region.kind === 'markup' && region.choice) || [])
  }

  ownerAt(offset: number): Region {
    return this.links.ownerAt(offset)
  }

  /** The condition of the `v-if` or `{#if}` that a compiler maps to an offset. */
  markupConditionAt(offset: number): Span | undefined {
    return this.choices.find(({ head }) => contains(head, offset))?.condition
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
      if (outer.kind === 'statement' && !items.length)
        items.push(...this.links.ownMarks(outer).filter(({ isAdded }) => !isAdded))
    }
    return items
  }

  /** The lines of a function declaration, if the code is nothing but a part of its header or its closing brace. */
  declarationFramedBy(stretches: Stretch[]): Span | undefined {
    const region = stretches[0]?.region
    if (region?.kind !== 'function' || !region.isDeclaration || stretches.length > 1) return undefined
    return { start: this.original.lines.lineAt(region.start), end: this.original.lines.lineAt(region.end - 1) }
  }

  /** For a server, Vue compiles a slot twice within one function. The copy that returns virtual nodes seldom runs. */
  private isSlotCopy({ start, hits }: Mark, functions: Mark[]): boolean {
    const region = this.links.ownerAt(start)
    const isInRenderedSlot = region.kind === 'markup' && region.reach !== undefined && !this.regions.of(region).reason
    return !hits && isInRenderedSlot && !functions.some(fn => !fn.hits && fn.start <= start && start <= fn.end)
  }

  private thoseThatCount({ marks, regions }: PairedFile, deferred: Set<Mark>): Marks {
    const { statements, functions, branches } = marks
    const unsettled = regions.all.filter(
      region => /^(arm|went-on|opaque)$/.test(region.kind) && !this.links.ownMarks(region).length,
    )
    const counts = (mark: Mark): boolean =>
      mark.isPaired ? mark.kind === 'statement' || this.mask[mark.head] !== IGNORED : this.isInMarkup(mark)
    // Generated statements make lines in lcov, such as those of an enum. They stay unless they contradict the verdict.
    const agrees = (mark: Mark): boolean => !mark.isSum && !mark.hits === !!this.verdictAt(mark).reason
    // Such as Vue's cache of handlers and Svelte's `?? ''`, unless the branch may hold an arm that has found no mark.
    const isBookkeeping = ({ type, start, arms }: BranchMarks): boolean =>
      type !== 'if' &&
      type !== 'cond-expr' &&
      !unsettled.some(span => span.start < arms.at(-1)!.end && start < span.end)
    return {
      statements: statements.filter(
        mark =>
          (deferred.has(mark) || (!mark.isAdded && (counts(mark) || agrees(mark)))) &&
          !this.isSlotCopy(mark, functions),
      ),
      functions: functions.filter(counts),
      branches: branches.map(branch => ({
        ...branch,
        arms: branch.arms.filter(arm => counts(arm) && (arm.isPaired || !isBookkeeping(branch))),
      })),
    }
  }

  /** Markup has no items but those that its compiler generates. Nor has source that could not be parsed. */
  private isInMarkup({ start }: Mark): boolean {
    let region: Region | undefined = this.links.ownerAt(start)
    while (region && region.kind !== 'markup' && region.kind !== 'opaque') region = region.parent
    return region !== undefined
  }
}
