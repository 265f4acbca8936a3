import { canonicalPathsIn, isInside, realPath, slash } from '../support/files'
import { filePatterns, type FilePatterns, type SelectingProvider } from './file-patterns'
import { otherTestsIn } from './other-tests'
import type { VitestTraits } from './version'

/** Which files a run measures and reports, as upstream's provider for the running Vitest decides it. */
export class FileSelection {
  /** Gives the one path under which a file stands in results, however Vite or git spells it. */
  readonly canonicalPath: (file: string) => string
  private readonly patterns: FilePatterns
  /** Under `--project`, what a run without it would select. */
  private readonly rootPatterns: FilePatterns | undefined
  /** Under `--project`, the folders in which `rootPatterns` select files. */
  private scope: string[] = []
  /** The real paths of selected files that are reached through a symlink. Vite loads them under those. */
  private linked = new Set<string>()
  private leftOut = new Set<string>()
  #isOtherTest: ((file: string) => boolean) | undefined
  private listing: Promise<string[]> | undefined

  constructor(
    private readonly provider: SelectingProvider,
    private readonly traits: VitestTraits,
    /**
     * Whether files that `--changed` or `--project` keeps out of the report get counters too. The patch gate and
     * `check` need them.
     */
    private readonly seesWholeChange: boolean,
  ) {
    const { root } = provider.ctx.config
    this.canonicalPath = canonicalPathsIn(root)
    this.patterns = filePatterns(provider, traits)
    if (this.roots.some(other => other !== root)) this.rootPatterns = filePatterns(provider, traits, [root])
  }

  /** The folders from which Vitest reads the patterns. */
  get roots(): string[] {
    return this.provider.roots ?? [this.provider.ctx.config.root]
  }

  /** Without `include`, Vitest 4 and 5 select only what tests load. */
  get hasPatterns(): boolean {
    return this.traits.selectsWithTestExclude || this.provider.options.include != null
  }

  /** Whether a file is in the report. */
  readonly includes = (file: string): boolean => this.matches(file) && this.isChanged(file)

  /** Whether a file gets counters. */
  readonly measures = (file: string): boolean => {
    if (!this.seesWholeChange) return this.includes(file)
    const path = this.canonicalPath(file)
    return this.matches(path) || (!!this.rootPatterns?.matches(path) && !this.isOtherTest(path))
  }

  /** Lists the files on disk that the patterns match. The list is kept until `forgetListing` is called. */
  listMatching(): Promise<string[]> {
    return (this.listing ??= this.list())
  }

  /** The selected files that are reported even when no test loads them. */
  async listExpected(): Promise<string[]> {
    const { ctx, options } = this.provider
    if (!this.traits.selectsWithTestExclude) return (await this.listMatching()).filter(file => this.isChanged(file))
    const files = options.all ? await this.listMatching() : []
    const related = ctx.config.changed ? new Set(ctx.config.related?.map(this.canonicalPath)) : undefined
    return related ? files.filter(file => related.has(file)) : files
  }

  /** Returns a message if `include` selects no file at all. */
  async whyEmpty(): Promise<string | undefined> {
    const { ctx, options } = this.provider
    if (!options.include || (await this.listMatching()).length) return undefined
    return (
      `coverage.include ${JSON.stringify(options.include)} matches no file that coverage.exclude leaves. ` +
      `Patterns are relative to ${ctx.config.root}.`
    )
  }

  /** From now on, these files are not selected. */
  leaveOut(files: string[]): void {
    this.leftOut = new Set(files)
    this.listing = this.listMatching().then(listed => listed.filter(file => !this.leftOut.has(file)))
  }

  patternFaults(): string[] {
    return this.patterns.faults()
  }

  forgetListing(): void {
    this.listing = undefined
  }

  /** Whether a source stays in the results after remapping, which `excludeAfterRemap` decides. */
  keeps(source: string): boolean {
    return !this.provider.options.excludeAfterRemap || this.measures(source)
  }

  /** Whether a measured source has a row in the reports. `module` is a module that the source was compiled into. */
  reports(source: string, module?: string): boolean {
    if (this.seesWholeChange && module !== undefined && !this.includes(module)) return false
    if (this.provider.options.excludeAfterRemap && !this.includes(source)) return false
    return !this.traits.filtersChangedAfterRemap || this.isChanged(source)
  }

  private matches(file: string): boolean {
    const path = this.canonicalPath(file)
    return !this.leftOut.has(path) && (this.linked.has(path) || (this.fitsPatterns(path) && !this.isOtherTest(path)))
  }

  /** Under `--project`, a pattern counts both from a project's root, as Vitest reads it, and from the root config's. */
  private fitsPatterns(path: string): boolean {
    const { patterns, rootPatterns } = this
    if (patterns.matches(path)) return !rootPatterns?.excludes(path)
    return this.scope.some(root => isInside(root, path)) && rootPatterns!.matches(path) && !patterns.excludes(path)
  }

  private async listByPatterns(): Promise<string[]> {
    const { patterns, rootPatterns, roots } = this
    const listed = await Promise.all([patterns.list(), rootPatterns?.list() ?? []])
    const files = [...new Set(listed.flat().map(this.canonicalPath))]
    if (!rootPatterns || !this.hasPatterns) return files
    // A project whose folder has no source, such as `tests/unit`, tests those elsewhere.
    const holdsSource = (root: string): boolean => files.some(file => isInside(root, file))
    this.scope = roots.every(holdsSource) ? roots : [this.provider.ctx.config.root]
    return files.filter(file => this.fitsPatterns(file))
  }

  private isOtherTest(path: string): boolean {
    return (this.#isOtherTest ??= otherTestsIn(this.provider.ctx))(path)
  }

  private async list(): Promise<string[]> {
    const listed = (await this.listByPatterns()).filter(file => !this.isOtherTest(file))
    if (this.provider.ctx.vite?.config.resolve.preserveSymlinks) return listed
    const real = listed.map(file => this.canonicalPath(slash(realPath(file))))
    this.linked = new Set(real.filter((file, index) => file !== listed[index]))
    return [...new Set(real)]
  }

  private isChanged(file: string): boolean {
    const path = this.canonicalPath(file)
    return this.provider.changedFiles?.some(changed => this.canonicalPath(changed) === path) ?? true
  }
}
