// The end of a run, and of `check`: gather, judge, and draw.
import type { Policy } from '../judge/checks/gate'
import { failedReports, gatesOf, judge, judgeFailedRun, judgeUnusableRecords } from '../judge/checks/judge'
import type { JudgedRun } from '../judge/checks/judged-run'
import { ownLimitsOf } from '../judge/checks/own-limits'
import { packageTableOf } from '../judge/checks/package-table'
import { thresholdSets } from '../judge/checks/threshold-sets'
import { verdictOf } from '../judge/checks/verdict'
import { TESTS } from '../judge/checks/whole-run'
import { thresholdsOf } from '../judge/patch/options'
import type { RunWatch } from '../measure/records/origin'
import { withDirectoryLock } from '../output/directory/lock'
import { saveChecks } from '../output/reports/checks-file'
import { endWith } from '../output/reports/ending'
import { isOwnReporter, type ReporterEntry } from '../output/reports/reporter-names'
import { drawVerdict } from '../output/reports/write-reports'
import { forgetLastRun, saveLastRun } from '../output/show/last-run'
import { messageOf, quietly } from '../platform/support/errors'
import { printTimings, timed } from '../platform/support/timing'
import { sharesWorkers } from '../platform/vitest/project-config'
import { setUpOf } from '../platform/vitest/suite-key'
import type { RecordOrigin } from '../record/formats/format'
import type { RunVerdict } from '../record/model/check'
import { toCoverageMap } from '../record/model/file-result'
import type { PackagesOfRun } from '../record/model/packages'
import { whyPartial, type Run } from '../record/model/run'
import { raiseThresholds, type UpdatingProvider } from './auto-update'
import { gather, type EndBaseline } from './gather'
import type { Pipeline } from './pipeline'
import { printDetails, saveRecords, writeData } from './run-output'

export class Conclusion {
  private readonly policy: Policy
  private readonly reporters: ReporterEntry[]

  constructor(
    private readonly provider: UpdatingProvider,
    private readonly pipeline: Pipeline,
    /** `check` writes no record, since that would replace its input. */
    private readonly isCheck: boolean,
    private readonly watch?: RunWatch,
  ) {
    const { patch, baseline } = pipeline.settings
    const thresholds = thresholdSets(
      provider.options.thresholds as Record<string, unknown>,
      pipeline.traits.hasPerFileSets,
    )
    this.policy = {
      thresholds,
      patch: patch && thresholdsOf(patch),
      baseline,
      projectsWithGates: [...pipeline.projectsWithGates],
      cwd: process.cwd(),
    }
    this.reporters = provider.options.reporter as ReporterEntry[]
  }

  async ofRun(
    measured: Run,
    allTestsRun: boolean,
    endBaseline: EndBaseline | undefined,
    packages?: PackagesOfRun,
  ): Promise<JudgedRun> {
    const { provider, pipeline } = this
    const gathered = await gather(provider, pipeline, measured, endBaseline, packages)
    const { run, change } = gathered
    const verdict = verdictOf(judge(gathered, { ...this.policy, suites: packages?.suites }), whyPartial(run))
    const judged = { ...gathered, root: run.root, verdict, packageTable: packageTableOf(gathered) }
    const coverageMap = toCoverageMap(run.files)
    const mayUpdate = allTestsRun && run.gaps.every(({ kind }) => kind === 'inexact') && !(change && 'error' in change)
    await this.draw(judged, run, async () => {
      await writeData(judged, coverageMap, provider, pipeline)
      if (provider.options.thresholds?.autoUpdate && mayUpdate)
        await raiseThresholds(provider, coverageMap, pipeline.compiler.parse)
    })
    return judged
  }

  /** Vitest wants no figures of a run whose tests failed, so only the verdict is drawn. */
  ofFailedTests(run: Run): Promise<void> {
    return this.draw({ root: run.root, verdict: verdictOf(judgeFailedRun(run, this.policy), whyPartial(run)) }, run)
  }

  ofUnusableRecords(errors: string[]): Promise<void> {
    return this.draw({
      root: this.provider.ctx.config.root,
      verdict: verdictOf(judgeUnusableRecords(errors, this.policy)),
    })
  }

  private async originOf(run: Run): Promise<RecordOrigin> {
    const { originOf } = await import('../measure/records/origin')
    const origin = await originOf(run, this.provider.ctx, this.pipeline.selection, this.watch)
    return { ...origin, limits: ownLimitsOf(this.policy, this.pipeline.settings.patch?.tolerate) }
  }

  private async draw(judged: JudgedRun, run?: Run, writeFigures?: () => Promise<void>): Promise<void> {
    const { provider, pipeline, reporters, isCheck } = this
    const { ctx, options } = provider
    const { settings, compiler, warnings, cache } = pipeline
    const { reportsDirectory: directory, watermarks } = options
    const { root, verdict } = judged
    const print = (line: string): void => ctx.logger.log(line)
    // A config that was written for upstream gets no new file, and without a gate no new output.
    const isOwn =
      Boolean(isCheck || settings.patch || settings.baseline || pipeline.projectsWithGates.size) ||
      reporters.some(([name]) => isOwnReporter(name))
    const hasFailed = verdict.checks.some(({ name, status }) => status === 'failed' && name !== TESTS)
    const isSaid = isOwn || hasFailed || gatesOf(this.policy).length > 0

    await withDirectoryLock(directory, async () => {
      // An earlier run that cannot be removed from the cache has to be outdated by a record among the reports.
      const outdatesCache = !forgetLastRun(root)
      const drawOwn = async (shown: RunVerdict): Promise<void> => {
        if (isOwn) saveChecks(directory, shown)
        else if (outdatesCache) quietly(() => saveChecks(directory, shown))
        const input = { ...judged, verdict: shown, watermarks, parse: compiler.parse, remarks: warnings.messages }
        await drawVerdict(input, { directory, reporters, print })
      }
      let final = verdict
      try {
        await writeFigures?.()
        if (run && !isCheck) await saveRecords(run, options, () => this.originOf(run), outdatesCache)
        await drawOwn(verdict)
      } catch (error) {
        // Nothing that was written may show a pass. If this fails too, the first fault is the one to tell.
        final = verdictOf([...verdict.checks, failedReports(messageOf(error))], verdict.partial)
        await drawOwn(final).catch(() => undefined)
        throw error
      } finally {
        const kept = isSaid || final.status === 'failed' ? final : undefined
        const isIsolated = !isCheck && !ctx.config.mergeReports && !ctx.projects.some(one => sharesWorkers(one))
        const made = isIsolated ? { startedAt: performance.timeOrigin, setUp: setUpOf(ctx) } : undefined
        if (cache) timed('last run', () => saveLastRun(root, { directory, verdict: kept, made }, judged.run))
      }
    })
    const showsTable = isSaid || reporters.some(([name, { file }]) => /^text(-summary)?$/.test(name) && !file)
    await printDetails(showsTable ? judged : { ...judged, packageTable: undefined }, pipeline, print)
    printTimings()
    if (isSaid) endWith(verdict, { log: print, error: text => ctx.logger.error(text) })
  }
}
