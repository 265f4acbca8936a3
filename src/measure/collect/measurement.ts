import { existsSync } from 'node:fs'
import type { Compiler } from '../../compile/module/compiler'
import { mayBeWrong, type Variant } from '../../compile/module/variant'
import type { ModuleHits, WorkerHits } from '../../platform/runtime/store'
import { UserError } from '../../platform/support/errors'
import { relativePath, tryRead, withoutQuery } from '../../platform/support/files'
import { timed } from '../../platform/support/timing'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { standInName } from '../../platform/vitest/odd-names'
import { mergeResults } from '../../record/combine/merge-results'
import type { FileResult } from '../../record/model/file-result'
import { hasHits, itemsOf } from '../../record/model/istanbul-data'
import { isEmptyLayout, sourcesWithItems } from '../../record/model/layout'
import { filesWithGap, gapsOf, type RunResults } from '../../record/model/run'
import { TestCatalog } from '../../record/model/test-catalog'
import type { Parser } from '../../syntax/parsing/parser'
import { embeddedIdentity, type EmbeddedCoverage } from '../transform/foreign-instrumenter'
import type { VariantRegistry } from '../transform/variant-registry'
import { partlyLoadedScripts, withOnlySplitOffParts } from '../untested/split-off-code'
import {
  measureUntested,
  type Untested,
  type UntestedFilesParts,
  type UntestedOptions,
} from '../untested/untested-files'
import { noteCompiledTexts } from './compiled-texts'
import { HitCollector, type TestFileHits } from './hit-collector'

/** The hits that a subprocess made in one source. `module` is the file that Node loaded, which may be a bundle. */
export interface SubprocessResult extends FileResult {
  module: string
  /** A bundle may be loaded without running each of its sources. */
  isOfBundle: boolean
}

/** What a measurement needs of the `subprocesses` feature. */
export interface SubprocessSource {
  /** The test files that have hits from subprocesses, as `testFileKey` gives them. */
  readonly owners: Set<string>
  /** The variant of a module that Node loaded in a worker. */
  variant: (id: string) => Variant | undefined
  clear: () => void
  /** Drops the hits of test files that have run again. */
  forget: (testFiles: string[], project: string | undefined) => void
  collect: (catalog: TestCatalog | undefined) => Promise<SubprocessResult[]>
  addTo: (files: Map<string, FileResult>, results: SubprocessResult[], parse: Parser) => void
}

export interface MeasurementParts extends UntestedFilesParts {
  compiler: Compiler
  registry: VariantRegistry
  selection: FileSelection
  keepsResults: boolean
  recordsTests: boolean
  reportsMissingFiles: boolean
}

/** Takes in what workers send, and turns it into one result for each source file. */
export class Measurement {
  /** Set by the feature `subprocesses`. */
  subprocesses: SubprocessSource | undefined
  private readonly hits: HitCollector
  private readonly unknownModules = new Set<string>()
  private readonly unrecordedFiles: string[] = []

  constructor(private readonly parts: MeasurementParts) {
    this.hits = new HitCollector(parts.root, parts.keepsResults)
  }

  receive(workerHits: WorkerHits, origin: Omit<TestFileHits, 'modules'>): TestFileHits {
    const modules = Object.entries(workerHits).flatMap(([file, hits]) => {
      const variant = this.variantFor(hits)
      if (!variant) this.unknownModules.add(relativePath(this.parts.root, withoutQuery(file)))
      return variant ? [{ variant, hits: withoutMaps(hits) }] : []
    })
    const withHits = this.parts.recordsTests
      ? Object.values(workerHits).filter(hits => ('counts' in hits ? /[1-9]/.test(hits.counts) : hasHits(hits)))
      : []
    if (withHits.length && !withHits.some(({ seesTests }) => seesTests)) this.unrecordedFiles.push(...origin.testFiles)
    this.subprocesses?.forget(origin.testFiles, origin.project)
    const fileHits = { ...origin, modules }
    timed('add hits', () => this.hits.add(fileHits))
    return fileHits
  }

  /** Adds the hits that a test file made in an earlier run, as if it had just run. */
  reuse(fileHits: TestFileHits): void {
    for (const { variant } of fileHits.modules) {
      if (!this.parts.registry.get(variant.id)) this.parts.transformer.remember(undefined, variant)
    }
    this.hits.add(fileHits)
  }

  /** The test files that ran measured code in a subprocess, as `testFileKey` gives them. It is known after `finish`. */
  get testFilesWithSubprocesses(): Set<string> {
    return this.subprocesses?.owners ?? new Set()
  }

  clear(): void {
    this.hits.clear()
    this.subprocesses?.clear()
  }

  async finish(withUntested: boolean): Promise<RunResults> {
    const { registry, selection, recordsTests, reportsMissingFiles } = this.parts
    this.assertAllKnown()
    const catalog = recordsTests ? new TestCatalog() : undefined
    const { variants, expand } = this.hits.current(variant => registry.isStale(variant.id))
    registry.prune()
    selection.forgetListing()

    const withItems = variants.filter(({ layout }) => !isEmptyLayout(layout))
    const tested = new Set(
      withItems.flatMap(({ moduleId, layout }) => [moduleId, ...sourcesWithItems(layout)]).map(selection.canonicalPath),
    )
    const expected = withUntested ? await timed('list files', () => selection.listExpected()) : []
    const unmeasured = Array.from(this.parts.transformer.unmeasured, selection.canonicalPath).filter(
      file => existsSync(file) && selection.includes(file),
    )
    const fromSubprocesses = (await this.subprocesses?.collect(catalog)) ?? []
    const loadedBySubprocesses = fromSubprocesses.map(({ data, module }) =>
      selection.measures(data.path) ? data.path : module,
    )
    const notLoaded = [...expected, ...unmeasured, ...loadedBySubprocesses].filter(file => !tested.has(file))
    // With `sourceOnly`, each part of a script has all of its items.
    const partlyLoaded = partlyLoadedScripts(this.parts.compiler.options.sourceOnly ? [] : variants)
    const untested = await this.untested([...notLoaded, ...partlyLoaded.keys()], { partlyLoaded })

    // Istanbul data is bulky: built any earlier, it would add to the peak memory of compiling.
    const ofTests = withOnlySplitOffParts(
      timed('tested files', () => expand(catalog)),
      variants,
    )
    const results = [...this.withCanonicalPaths(ofTests), ...untested.results]
    const kept = results.filter(
      ({ data }) => selection.keeps(data.path) && (reportsMissingFiles || existsSync(data.path)),
    )
    const files = timed('merge', () => mergeResults(kept))
    this.subprocesses?.addTo(files, fromSubprocesses, this.parts.compiler.parse)

    const reported = new Set(untested.results.map(({ data }) => data.path).filter(path => selection.reports(path)))
    for (const { data } of fromSubprocesses)
      if (selection.measures(data.path) && !selection.includes(data.path)) reported.delete(data.path)
    for (const { moduleId, layout } of variants) {
      for (const path of layout.sources)
        if (selection.reports(path, withoutQuery(moduleId))) reported.add(selection.canonicalPath(path))
    }
    for (const [path, result] of files) if (!reported.has(path)) result.rowless ??= 'unchanged'
    await timed('hashes', () =>
      noteCompiledTexts(files, variants, selection.canonicalPath, paths =>
        this.untested(paths, { alwaysCompiles: true }),
      ),
    )
    const doubtful = [...variants, ...untested.variants]
      .filter(variant => mayBeWrong(variant, this.parts.compiler.options.sourceOnly))
      .map(({ moduleId }) => selection.canonicalPath(withoutQuery(moduleId)))
    const inexact = doubtful.filter(file => reported.has(file) && !untested.uncompiled.includes(file))
    const gaps = [...gapsOf('does-not-compile', untested.uncompiled), ...gapsOf('inexact', inexact)]
    return { files, gaps, uncountedParts: untested.uncountedParts, catalog }
  }

  /** With `perTest`, returns and forgets the test files whose worker sent hits but never saw a test start. */
  takeUnrecordedFiles(): string[] {
    return this.unrecordedFiles.splice(0)
  }

  /** The test files whose counts the next results hold, as `testFileKey` gives them. */
  get testFiles(): ReadonlySet<string> {
    return this.hits.testFiles
  }

  /** Returns the run with a result, at zero hits, for each of `files` that it lacks. */
  async including<Results extends RunResults>(run: Results, files: Iterable<string>): Promise<Results> {
    const unseen = new Set(files)
    for (const known of [...run.files.keys(), ...filesWithGap(run, 'does-not-compile')]) unseen.delete(known)
    const { results, uncompiled } = await this.untested([...unseen])
    const added = results.filter(({ data }) => !run.files.has(data.path))
    return {
      ...run,
      files: mergeResults([...run.files.values(), ...added]),
      gaps: [...run.gaps, ...gapsOf('does-not-compile', uncompiled)],
    }
  }

  /** Results at zero for files that no test loaded. */
  private async untested(files: string[], options?: UntestedOptions): Promise<Untested> {
    const pending = [...new Set(files)].filter(file => this.parts.transformer.wants(standInName(file))).sort()
    const untested = await timed('untested files', () => measureUntested(pending, this.parts, options))
    return { ...untested, results: this.withCanonicalPaths(untested.results) }
  }

  private withCanonicalPaths(results: FileResult[]): FileResult[] {
    for (const { data } of results) data.path = this.parts.selection.canonicalPath(data.path)
    return results
  }

  private variantFor(hits: WorkerHits[string]): Variant | undefined {
    const { registry, compiler } = this.parts
    if (!('statementMap' in hits)) return registry.get(hits.id ?? '') ?? this.recover(hits.id ?? '')

    const data = hits as unknown as EmbeddedCoverage
    const items = itemsOf(data)
    const id = embeddedIdentity(data.path, items)
    // Code that was instrumented before it reached Vite has no variant yet, so one is made from the maps that it sent.
    if (!registry.get(id)) {
      const code = data.inputSourceMap ? '' : (tryRead(withoutQuery(data.path)) ?? '')
      registry.add(compiler.adopt(id, { moduleId: data.path, code, map: data.inputSourceMap }, items))
    }
    return registry.get(id)
  }

  private recover(id: string): Variant | undefined {
    const variant = this.subprocesses?.variant(id) ?? this.parts.compiler.cached(id)?.variant
    if (variant) this.parts.transformer.remember(undefined, variant)
    return variant
  }

  private assertAllKnown(): void {
    const files = [...this.unknownModules].sort()
    this.unknownModules.clear()
    if (!files.length) return
    throw new UserError(
      `Tests ran instrumented code whose location map is unknown: ${files.join(', ')}. ` +
        'It came from a damaged cache. Run "vitest --clearCache", or delete node_modules/.vite and ' +
        'node_modules/.vitest-cache, and run again.',
    )
  }
}

/**
 * Drops the location maps that a user's own instrumenter sends with its hits. Watch mode keeps all hits, and the maps
 * would be most of that memory.
 */
function withoutMaps(hits: ModuleHits): ModuleHits {
  return 'counts' in hits ? hits : { s: hits.s, f: hits.f, b: hits.b, tests: hits.tests, slotsOf: hits.slotsOf }
}
