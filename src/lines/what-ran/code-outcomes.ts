import type { FileResult } from '../../record/model/file-result'
import type { IgnoreRules } from '../../record/model/rules'
import { BLANK, CODE, codeMask, IGNORED } from '../../syntax/hints/code-mask'
import { readHints } from '../../syntax/hints/hints'
import { contains, type Span } from '../../syntax/parsing/node'
import { isRuneModule, type Original } from '../../syntax/parsing/original'
import type { ColumnSpan, LineRange } from '../../syntax/parsing/position'
import type { MarkupChoice, Region } from '../../syntax/regions/region'
import { allOf, type CountedBranch, type CountedItem, type CountedItems } from '../pairing/counted-items'
import { pairWithSource, type PairedFile } from '../pairing/pair-with-source'
import { deferredStatements, overridesOf, uncountedConditions } from './overrides'
import { RegionItems } from './region-items'
import { RegionOutcomes, unmeasured, type Outcome } from './region-outcomes'

/** A span of code that lies in one region and has one outcome. */
export interface JudgedSpan extends Span {
  region: Region
  outcome: Outcome
}

/** Whether each character of a source is code, and whether that ran. */
export class CodeOutcomes {
  /**
   * The items that count in the figures of a change. Items of ignored code, and of code that a compiler added, do not.
   */
  readonly counted: CountedItems
  /** The items of code that a compiler added. They are in the reports' totals, but not in the figures of a change. */
  readonly generated: CountedItem[]
  readonly file: PairedFile
  readonly links: RegionItems
  readonly regions: RegionOutcomes
  private readonly choices: MarkupChoice[]
  private readonly mask: Uint8Array
  private readonly overrides: (Outcome | undefined)[]

  constructor(
    result: FileResult,
    readonly original: Original,
    rulesOfRun: IgnoreRules,
  ) {
    const rules = result.rules ?? rulesOfRun
    const hints = readHints(original, rules.v8Hints)
    this.mask = codeMask(original, hints, rules.ignoreClassMethods)
    const file = (this.file = pairWithSource(result, original, { isIgnored: offset => this.mask[offset] === IGNORED }))
    this.links = new RegionItems(file)

    const isIgnored = (region: Region): boolean => {
      if (rules.hasStatementsOnly && !this.links.innerItems(region).length && region.kind !== 'statement') return true
      const choice = 'choice' in region ? region.choice : undefined
      if (choice && hints.leavesOutArm(original.lines.positionAt(choice.head.start), choice.arm)) return true
      return this.mask.subarray(region.start, region.end).find(kind => kind !== BLANK) === IGNORED
    }
    const isComponent = original.root?.type === 'Component'
    this.regions = new RegionOutcomes(file.regions.all, {
      links: this.links,
      isLoaded: !result.untested,
      isComponent,
      isMisplaced: result.unreported?.wrongPlaces !== undefined,
      isIgnored,
    })
    const deferred = deferredStatements(file, this.regions, isComponent || isRuneModule(result.data.path))
    for (const item of deferred)
      if (this.mask[item.start] === IGNORED || this.isSlotCopy(item, file.items.functions)) deferred.delete(item)
    this.overrides = overridesOf(file, this.regions, deferred)
    for (const { start, end } of rules.hasStatementsOnly ? [] : uncountedConditions(file, hints, original))
      if (!this.regions.of(this.ownerAt(start)).reason) this.overrides.fill(unmeasured(), start, end)
    this.counted = this.thoseThatCount(file, deferred)
    const counted = new Set(allOf(this.counted))
    this.generated = allOf(file.items).filter(
      item => !counted.has(item) && !item.isPaired && !item.isSum && !item.isAdded,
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

  /** Returns the outcome on the region that has to run for a statement to be reached. */
  outcomeAt({ start }: CountedItem): Outcome {
    let region = this.links.ownerAt(start)
    while (region.parent && (region.kind === 'same' || (region.kind === 'function' && start < region.bodyStart)))
      region = region.parent
    return this.regions.of(region)
  }

  judgedSpansIn({ start, end }: Span): JudgedSpan[] {
    const judgedSpans: JudgedSpan[] = []
    for (let offset = start; offset < end; offset++) {
      if (this.mask[offset] !== CODE) continue
      const region = this.links.ownerAt(offset)
      const outcome = this.overrides[offset] ?? this.regions.of(region)
      const last = judgedSpans.at(-1)
      if (last?.region === region && last.outcome === outcome) last.end = offset + 1
      else judgedSpans.push({ start: offset, end: offset + 1, region, outcome })
    }
    return judgedSpans
  }

  isIgnoredIn({ start, end }: Span): boolean {
    return this.mask.subarray(start, end).includes(IGNORED)
  }

  /** The ignored code of a line, with the blanks inside it. */
  ignoredColumnsIn(line: Span): ColumnSpan[] {
    const spans: ColumnSpan[] = []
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
  itemsAround(region: Region): CountedItem[] {
    const around: CountedItem[] = []
    for (let outer: Region | undefined = region; outer; outer = outer.parent) {
      if (outer.kind === 'function') return [...around, ...this.links.ownItems(outer)]
      if (outer.kind === 'statement' && !around.length)
        around.push(...this.links.ownItems(outer).filter(({ isAdded }) => !isAdded))
    }
    return around
  }

  /**
   * If the code is only a part of a function declaration's header, or its closing brace, returns the lines of that
   * function.
   */
  linesOfBareDeclaration(judgedSpans: JudgedSpan[]): LineRange | undefined {
    const region = judgedSpans[0]?.region
    if (region?.kind !== 'function' || !region.isDeclaration || judgedSpans.length > 1) return undefined
    return { start: this.original.lines.lineAt(region.start), end: this.original.lines.lineAt(region.end - 1) }
  }

  /**
   * Whether a statement is in the unused copy of a slot that was rendered. For a server, Vue compiles each slot twice,
   * once to text and once to virtual nodes, and the second copy seldom runs.
   */
  private isSlotCopy({ start, hits }: CountedItem, functions: CountedItem[]): boolean {
    const region = this.links.ownerAt(start)
    const isInRenderedSlot = region.kind === 'markup' && region.reach !== undefined && !this.regions.of(region).reason
    return !hits && isInRenderedSlot && !functions.some(fn => !fn.hits && fn.start <= start && start <= fn.end)
  }

  private thoseThatCount({ items, regions }: PairedFile, deferred: Set<CountedItem>): CountedItems {
    const { statements, functions, branches } = items
    const unsettled = regions.all.filter(
      region => /^(arm|went-on|opaque)$/.test(region.kind) && !this.links.ownItems(region).length,
    )
    const counts = (item: CountedItem): boolean =>
      item.isPaired ? item.kind === 'statement' || this.mask[item.head] !== IGNORED : this.isInMarkup(item)
    // A generated statement, such as one of an enum, makes a line in lcov. So it counts here too, unless its hits
    // contradict the outcome on its code.
    const agrees = (item: CountedItem): boolean => !item.isSum && !item.hits === !!this.outcomeAt(item).reason
    // Whether a branch is a compiler's own bookkeeping, such as Vue's cache of handlers or Svelte's `?? ''`. It is not
    // if it overlaps a written arm that found no item, since it may count that arm.
    const isBookkeeping = ({ type, start, arms }: CountedBranch): boolean =>
      type !== 'if' &&
      type !== 'cond-expr' &&
      !unsettled.some(span => span.start < arms.at(-1)!.end && start < span.end)
    return {
      statements: statements.filter(
        item =>
          (deferred.has(item) || (!item.isAdded && (counts(item) || agrees(item)))) &&
          !this.isSlotCopy(item, functions),
      ),
      functions: functions.filter(counts),
      branches: branches.map(branch => ({
        ...branch,
        arms: branch.arms.filter(arm => counts(arm) && (arm.isPaired || !isBookkeeping(branch))),
      })),
    }
  }

  /**
   * Whether an item is in markup, or in source that could not be parsed. All items there are unpaired, and they count
   * all the same.
   */
  private isInMarkup({ start }: CountedItem): boolean {
    let region: Region | undefined = this.links.ownerAt(start)
    while (region && region.kind !== 'markup' && region.kind !== 'opaque') region = region.parent
    return region !== undefined
  }
}
