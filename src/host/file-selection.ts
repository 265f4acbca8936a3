import { filePatterns, type FilePatterns, type SelectingProvider } from './file-patterns'
import type { Host } from './version'

/** Which files a run measures and reports, as upstream's provider for the running Vitest decides it. */
export class FileSelection {
  private readonly patterns: FilePatterns
  private listing: Promise<string[]> | undefined

  constructor(
    private readonly provider: SelectingProvider,
    private readonly host: Host,
  ) {
    this.patterns = filePatterns(provider, host)
  }

  readonly includes = (file: string): boolean => this.patterns.matches(file) && this.isChanged(file)

  /** The selected files on disk. They are listed once for each run. */
  async listAll(): Promise<string[]> {
    const files = await (this.listing ??= this.patterns.list())
    return files.filter(file => this.isChanged(file))
  }

  forgetListing(): void {
    this.listing = undefined
  }

  /** The selected files that are reported even when no test loads them. */
  async listExpected(): Promise<string[]> {
    const { ctx, options } = this.provider
    if (!this.host.selectsWithTestExclude) return this.listAll()
    const files = options.all ? await this.listAll() : []
    const related = ctx.config.changed ? new Set(ctx.config.related) : undefined
    return related ? files.filter(file => related.has(file)) : files
  }

  /** Whether a source stays in the report after remapping. */
  keeps(file: string): boolean {
    if (this.host.filtersChangedAfterRemap && !this.isChanged(file)) return false
    return !this.provider.options.excludeAfterRemap || this.includes(file)
  }

  private isChanged(file: string): boolean {
    return this.provider.changedFiles?.includes(file) ?? true
  }
}
