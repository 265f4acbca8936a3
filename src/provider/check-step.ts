// Gathers the run that the `check` command judges. It is loaded only for that command.
import { dirname, resolve } from 'node:path'
import { findRecords, type FoundRecords } from '../measure/records/find-records'
import { Freshness } from '../measure/records/freshness'
import { assertSomeAreSelected, joinRuns, narrowedToChange, selectedPartOf } from '../measure/records/join-records'
import { expectedOf, filesIn, whyUnrecorded } from '../measure/records/unrecorded-sources'
import { missingShards, suiteOf } from '../measure/records/whole-suite'
import { gatherPackages, type GatheredPackages } from '../measure/workspace/gather-packages'
import { otherFiles } from '../measure/workspace/package-files'
import { packageSuites, sharedSourcesOf, testsByPackage } from '../measure/workspace/packages-of-run'
import { RecordStore } from '../measure/workspace/record-store'
import { Checkout } from '../platform/git/checkout'
import { messageOf, quietly, UserError } from '../platform/support/errors'
import { realPath, relativePath } from '../platform/support/files'
import { listed } from '../platform/support/text'
import { timed } from '../platform/support/timing'
import type { BaseProvider } from '../platform/vitest/base-provider'
import { selectedProjects } from '../platform/vitest/partial-run'
import { isOutputOf } from '../platform/vitest/project-config'
import { suiteKeyOf } from '../platform/vitest/suite-key'
import { RECORD_AGAIN, type RecordedRun } from '../record/formats/format'
import { readRecord } from '../record/formats/read-record'
import type { PackagesOfRun } from '../record/model/packages'
import type { Run } from '../record/model/run'
import { isCodeFile } from '../syntax/parsing/original'
import type { Pipeline } from './pipeline'

export type CheckedRun = { run: Run; packages?: PackagesOfRun } | { errors: string[] }

export class RecordsToCheck {
  /** The records and their folders, which may have been downloaded into the checkout. */
  readonly dataPaths: string[]
  private readonly found: FoundRecords
  private store: RecordStore | undefined
  /** The records of a workspace, carried ones included. */
  private toStore: RecordedRun[] = []

  constructor(
    patterns: string[],
    private readonly provider: BaseProvider,
    private readonly pipeline: Pipeline,
  ) {
    this.found = findRecords(patterns)
    this.dataPaths = this.found.paths.flatMap(path => [path, dirname(path)])
  }

  /** Returns errors unless the records are whole, fit this checkout, and hold every source that it selects. */
  async gather(): Promise<CheckedRun> {
    try {
      const checked = await timed('records', () => this.readAndJoin())
      if ('errors' in checked) return checked
      return { ...checked, run: await narrowedToChange(checked.run, this.provider, this.pipeline.selection) }
    } catch (error) {
      if (error instanceof UserError) return { errors: [error.message] }
      throw error
    }
  }

  /** Keeps a workspace's records beside the baseline that they made, so that a later `check` can carry them. */
  keepFor(commit: string): void {
    try {
      if (this.toStore.length) this.store?.write(commit, this.toStore)
    } catch (error) {
      const message = `The packages' records could not be stored (${messageOf(error)}), so none can be carried.`
      this.pipeline.warnings.add({ id: 'baseline-not-saved', message })
    }
  }

  private async readAndJoin(): Promise<CheckedRun> {
    const { ctx, options } = this.provider
    const { selection, settings, measurement } = this.pipeline
    const { root } = ctx.config
    const { paths, emptyPatterns, emptyFolders } = this.found
    const byId = new Map<string, RecordedRun>()
    // A copy of a record would double its hits.
    for (const path of paths) await readRecord(path, root).then(record => byId.set(record.run.id, record))
    const given = [...byId.values()]

    const [freshness, checkout] = [new Freshness(ctx), new Checkout(root, settings.patch?.base)]
    const [top, baselines] = [quietly(() => checkout.git.directory), settings.baseline?.dir]
    if (top && baselines)
      this.store = new RecordStore(
        realPath(resolve(root, baselines)),
        root,
        suiteKeyOf(ctx, top, selectedProjects(ctx)),
      )
    const isData = isOutputOf(ctx, options.reportsDirectory, [baselines, ...this.dataPaths])
    const packages = await gatherPackages(given, { ctx, selection, checkout, freshness, store: this.store, isData })
    // In a workspace, what is missing is told by package. Every package may even be carried.
    const empty = !packages
      ? [...emptyPatterns, ...emptyFolders]
      : packages.carried.length || packages.errors.length
        ? []
        : emptyPatterns
    const stale = given.flatMap(record => freshness.whyStale(record) ?? [])
    // A task runner stops at a package whose tests fail, which is then the fault to tell.
    const hasFailed = !options.reportOnFailure && given.some(({ run }) => run.testsEnd.failedFiles.length)
    const errors = [...empty, ...stale, ...missingShards(given, root)]
    if (!hasFailed && packages?.errors.length) return { errors: [...errors, ...packages.errors] }
    if (errors.length) return { errors }
    if (packages) return this.joinPackages(given, packages)

    for (const record of given) assertSomeAreSelected([record], selection)
    const run = await joinRuns(
      given.map(record => selectedPartOf(record, selection)),
      ctx,
    )
    const known = filesIn(given)
    const unknown = (await expectedOf(run, ctx, selection)).filter(file => !known.has(file))
    const unrecorded = await whyUnrecorded(unknown, root, measurement)
    return unrecorded.length ? { errors: unrecorded } : { run }
  }

  private async joinPackages(given: RecordedRun[], gathered: GatheredPackages): Promise<CheckedRun> {
    const { ctx } = this.provider
    const { selection, settings, measurement } = this.pipeline
    const { root } = ctx.config
    const { workspace, listing, carried, carriedFrom } = gathered
    // The result must not depend on which of the records were carried.
    const records = [...given, ...carried].sort((a, b) => (suiteOf(a, root) < suiteOf(b, root) ? -1 : 1))
    assertSomeAreSelected(records, selection)
    const { untested, leftOut, newSources, newTests } = await otherFiles(records, workspace, listing, selection)
    const errors = await whyUnrecorded(newSources, root, measurement)
    if (newTests.length)
      errors.push(
        `No record knows the tests of ${listed(newTests.map(file => relativePath(root, file)))}. ${RECORD_AGAIN}`,
      )
    if (errors.length) return { errors }

    const [selected, suites] = [new Set(await selection.listExpected()), packageSuites(records, workspace)]
    selection.leaveOut(leftOut)
    if (suites.some(({ limits }) => limits.patch)) settings.patch ??= {}
    const joined = await joinRuns(
      records.map(record => selectedPartOf(record, selection)),
      ctx,
    )
    const run = await measurement.including(joined, untested)
    // A package that leaves test files out by these is refused above, or has them carried.
    for (const flag of ['--exclude', '--dir']) delete run.countedWith[flag]
    this.toStore = records
    return {
      run: { ...run, sharedSources: sharedSourcesOf(run, records, workspace, listing) },
      packages: {
        packageOf: workspace.packageOf,
        tests: testsByPackage(given, carried, workspace),
        suites,
        carriedFrom,
        leftOut: leftOut.filter(file => selected.has(file) && isCodeFile(file)),
      },
    }
  }
}
