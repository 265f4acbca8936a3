// `baseline`, as Vitest's main process sees it. It is loaded only when that option is on.
import { resolve } from 'node:path'
import type { PatchBase } from '../../platform/git/base'
import type { Checkout } from '../../platform/git/checkout'
import { editedNames } from '../../platform/git/edited-files'
import { Git } from '../../platform/git/git'
import { placesOnHead } from '../../platform/git/pull-request'
import { messageOf, UserError } from '../../platform/support/errors'
import { digest, realPath, relativePath, slash } from '../../platform/support/files'
import { shortName } from '../../platform/support/text'
import type { Warnings } from '../../platform/support/warnings'
import type { BaseProvider } from '../../platform/vitest/base-provider'
import { assertSurvivesCleaning } from '../../platform/vitest/kept-folder'
import { isOutputOf } from '../../platform/vitest/project-config'
import { suiteKeyOf } from '../../platform/vitest/suite-key'
import type { Run } from '../../record/model/run'
import type { Parser } from '../../syntax/parsing/parser'
import { Ancestry } from './ancestry'
import { cleanCommit, NO_COMMIT, type CleanCommit } from './clean-commit'
import { compare, nextHistories } from './compare'
import type { PresentRun } from './follow/follow-run'
import { BASELINE_VERSION, toMeasured } from './format'
import { browserTests } from './former-tests'
import { whyIncomplete } from './incomplete'
import { editsSince } from './inherited'
import { isCompared, type BaselineResult, type Compared, type Losses } from './losses'
import type { BaselineSettings } from './options'
import { BaselineStore } from './store'
import { earlierLines } from './totals'

export interface BaselineParts extends Pick<PresentRun, 'selection' | 'measurement'> {
  parse: Parser
  warnings: Warnings
  /** The files and folders that other features read their data from, or keep it in. */
  dataPaths: string[]
}

const RERUN = 'It is a rerun in watch mode.'

/** Returns the message of a `UserError` in place of a result. Such a fault is explained, and fails no run by itself. */
async function orReason<T>(work: () => T | Promise<T>): Promise<T | string> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof UserError) return error.message
    throw error
  }
}

/** Compares a run with a baseline, and stores it as a new one. */
export class Baselines {
  private readonly directory: string
  /** The repository, or why there is none. */
  private git: Git | string = ''
  /** The commit that was checked out when the run began, or why the run is not one of a commit. */
  private began: CleanCommit | string = RERUN
  private readonly isData: (path: string) => boolean

  constructor(
    private readonly provider: BaseProvider,
    private readonly parts: BaselineParts,
    private readonly settings: BaselineSettings,
  ) {
    const { ctx, options } = provider
    const { root, mergeReports } = ctx.config
    this.directory = realPath(resolve(root, settings.dir))
    assertSurvivesCleaning(this.directory, 'baseline', options)
    this.isData = isOutputOf(ctx, options.reportsDirectory, [settings.dir, ...parts.dataPaths, mergeReports])
  }

  /** Call it once, before the first run. */
  async begin(): Promise<void> {
    const { root } = this.provider.ctx.config
    const git = (this.git = await orReason(
      () => Git.find(root) ?? 'The project is not in a git repository. Run in a git checkout.',
    ))
    if (git instanceof Git) this.began = await orReason(() => cleanCommit(git, ({ path }) => this.isData(path)))
  }

  async end(ended: Run, checkout: Checkout): Promise<BaselineResult> {
    const { git, began } = this
    const { root, merged } = ended
    const countedWith = { ...ended.countedWith, ...(merged.length && { mergeWith: String(merged.length) }) }
    const incomplete = whyIncomplete(ended)
    this.began = RERUN
    if (typeof git === 'string') return { losses: { notCompared: git, lacksBase: true } }
    if (began === NO_COMMIT) return { losses: { notCompared: began, lacksBase: true } }
    if (incomplete) return { losses: { notCompared: incomplete } }

    const reading = { ...ended.rules, parse: this.parts.parse }
    const run = { ...this.parts, reading, root, git, results: ended, measured: toMeasured(ended) }
    const clean = typeof began === 'string' ? began : await orReason(() => this.stillClean(git, began))
    const options = digest(...Object.entries(countedWith).sort().flat()).slice(0, 8)
    const store = new BaselineStore(
      this.directory,
      suiteKeyOf(this.provider.ctx, git.directory, ended.projects),
      options,
    )
    const ancestry = new Ancestry(store, run, countedWith, typeof clean === 'string' ? undefined : clean.tree)
    const firstRun = typeof clean === 'object' && ancestry.takeAsFirst(clean.commit, ended.id) ? ended.id : undefined
    const base = await orReason(() => checkout.base)
    const compared: Losses | string =
      typeof base === 'string'
        ? { notCompared: base, lacksBase: true }
        : await orReason(() => this.compareWithBase(run, ancestry, ended, base, clean))
    const losses = typeof compared === 'string' ? { notCompared: compared } : compared
    const result: BaselineResult = { losses }
    if (isCompared(losses)) {
      const followed = await ancestry.follow(losses.commit, losses.mergeBase)
      result.onHead = await onHeadOf(losses, run)
      result.earlierLines = earlierLines(followed.baseline, followed, run.measured, losses)
    }
    if (typeof clean === 'string') return { ...result, storing: `This run was not stored. ${clean}` }

    // Histories go on from the nearest stored run of this branch, which need not be the one that was compared with.
    const previous = await orReason(() => {
      const nearest = ancestry.nearestTo(clean.commit)
      return nearest && ancestry.follow(nearest.commit, clean.commit)
    })
    const lacks = (name: string): boolean => !Object.hasOwn(run.measured.files, name)
    const earlier = typeof previous === 'object' ? previous.baseline : undefined
    // A single run with a narrower `--coverage.include` must not take the place of a full one.
    if (earlier?.commit === clean.commit && Object.keys(earlier.files).some(lacks))
      return { ...result, storing: 'This run was not stored. An earlier run of this commit measured more files.' }
    const edited = earlier && (await orReason(() => editedNames(git, root, earlier.commit, clean.commit)))
    const names = typeof edited === 'object' ? [...edited.keys()] : undefined
    const histories = typeof previous === 'object' ? nextHistories(previous, run.measured, names) : {}
    try {
      const { sharedSources, ...measured } = run.measured
      store.write({ version: BASELINE_VERSION, ...clean, countedWith, ...measured, histories, firstRun })
      const storing = `This run was stored as the baseline of ${shortName(clean.commit)}.`
      return { ...result, storing, storedAs: clean.commit }
    } catch (error) {
      const message =
        `This run could not be stored in ${this.directory} (${messageOf(error)}). ` +
        'Fix that, or set coverage.istanbul.baseline.dir.'
      this.parts.warnings.add({ id: 'baseline-not-saved', message })
      return result
    }
  }

  private async compareWithBase(
    run: PresentRun,
    ancestry: Ancestry,
    { testStates, catalog }: Run,
    { name, ...base }: PatchBase,
    clean: CleanCommit | string,
  ): Promise<Losses> {
    const { mergeBase } = base
    const nearest = ancestry.nearestTo(mergeBase)
    if (!nearest) return ancestry.whyNoneFor({ name, mergeBase })
    const followed = await ancestry.follow(nearest.commit, mergeBase)
    const presentTests = () => [...testStates, ...browserTests(catalog, run.root)]
    // When the base branch itself is tested, all that it did since the baseline is the change.
    const isBase = typeof clean === 'object' && clean.commit === mergeBase
    const edits = nearest.distance && !isBase ? editsSince(nearest.commit, mergeBase, run) : undefined
    // Without a known change, a commit can still be judged against an earlier baseline, but not against its own.
    const doubt = nearest.distance ? undefined : base.doubt
    return { ...nearest, base: name, ...base, doubt, ...compare(followed, run, presentTests, edits, this.settings) }
  }

  /** Tests may leave new files behind, so only the tracked ones count once they have run. */
  private stillClean(git: Git, began: CleanCommit): CleanCommit {
    const now = cleanCommit(git, ({ path, isTracked }) => !isTracked || this.isData(path))
    if (now.commit !== began.commit) throw new UserError('Another commit was checked out while the tests ran.')
    return now
  }
}

async function onHeadOf({ lost, leftReport }: Compared, { git, root }: PresentRun): Promise<BaselineResult['onHead']> {
  const files = new Set([...lost, ...leftReport].map(({ file }) => slash(resolve(root, file))))
  const places = await orReason(() => placesOnHead(git, root, [...files]))
  if (typeof places === 'string') return undefined
  return new Map(Array.from(places, ([file, place]) => [relativePath(root, file), place]))
}
