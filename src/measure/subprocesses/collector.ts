import { existsSync } from 'node:fs'
import type { Variant } from '../../compile/module/variant'
import { hitsOf, type Counters, type ModuleTestHits } from '../../platform/runtime/store'
import { getOrCreate } from '../../platform/support/collections'
import { relativePath, sourceDigest } from '../../platform/support/files'
import { listed, printable } from '../../platform/support/text'
import type { Warnings } from '../../platform/support/warnings'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { testFileKey } from '../../platform/vitest/partial-run'
import type { FileResult } from '../../record/model/file-result'
import { hasHits } from '../../record/model/istanbul-data'
import type { TestCatalog } from '../../record/model/test-catalog'
import { originalAt } from '../../syntax/parsing/original-file'
import type { Parser } from '../../syntax/parsing/parser'
import { HitCollector } from '../collect/hit-collector'
import type { SubprocessResult, SubprocessSource } from '../collect/measurement'
import { addThroughSource } from '../compiled-forms/add-through-source'
import type { SubprocessVariant } from './child/compiler'
import type { SubprocessRun } from './run'
import type { SubprocessHits } from './run-directory'

/** Keeps the hits of subprocesses for as long as the results of their test files count. */
export class SubprocessCollector implements SubprocessSource {
  private received: SubprocessHits[] = []

  constructor(
    private readonly run: SubprocessRun,
    private readonly root: string,
    private readonly selection: Pick<FileSelection, 'canonicalPath' | 'measures' | 'keeps'>,
    private readonly warnings: Warnings,
  ) {}

  variant(id: string): Variant | undefined {
    return this.run.variant(id)?.variant
  }

  clear(): void {
    this.received = []
  }

  get owners(): Set<string> {
    return new Set(this.received.flatMap(({ owner }) => (owner ? [testFileKey(owner.project, owner.file)] : [])))
  }

  forget(testFiles: string[], project: string | undefined): void {
    const keys = testFiles.map(file => testFileKey(project, file))
    this.received = this.received.filter(
      ({ owner }) => !owner || !keys.includes(testFileKey(owner.project, owner.file)),
    )
  }

  async collect(catalog: TestCatalog | undefined): Promise<SubprocessResult[]> {
    const { received, problems } = await this.run.end()
    for (const problem of problems)
      this.warnings.add({ id: 'uncounted-code', message: `Some hits are missing. ${printable(problem)}` })
    this.received = [...this.received, ...received].filter(({ owner }) => !owner || existsSync(owner.file))

    const collectors = new Map<SubprocessVariant, HitCollector>()
    for (const { owner, modules } of this.received) {
      for (const counters of modules) {
        const loaded = this.run.variant(counters.id)
        if (!loaded) continue
        const hits = { ...hitsOf(counters), ...(catalog && owner && recordOf(counters, owner.file)) }
        const collector = getOrCreate(collectors, loaded, () => new HitCollector(this.root, false))
        collector.add({ testFiles: [], project: owner?.project, modules: [{ variant: loaded.variant, hits }] })
      }
    }
    return [...collectors].flatMap(([loaded, collector]) =>
      this.selected(loaded, collector.current(() => false).expand(catalog)),
    )
  }

  /**
   * Adds the hits to the items that Vite's compiler gives each file, so that totals do not depend on whether Vite or
   * Node loaded it.
   */
  addTo(files: Map<string, FileResult>, results: SubprocessResult[], parse: Parser): void {
    const unmatched = new Set<string>()
    for (const result of results) {
      const { path } = result.data
      const own = files.get(path)
      const isLoaded = !result.isOfBundle || hasHits(result.data)
      if (own && isLoaded && addThroughSource(own, result, () => originalAt(path, parse)))
        unmatched.add(relativePath(this.root, path))
    }
    if (!unmatched.size) return
    this.warnings.add({
      id: 'unmatched-hits',
      message:
        `In a subprocess, parts of ${printable(listed([...unmatched].sort()))} were compiled to code ` +
        'that cannot be matched to them. Their coverage may be understated.',
    })
  }

  private selected({ variant, digests }: SubprocessVariant, results: FileResult[]): SubprocessResult[] {
    const { selection } = this
    const module = selection.canonicalPath(variant.moduleId)
    for (const warning of variant.warnings) if (warning.id === 'uncounted-code') this.warnings.add(warning)
    return results.flatMap(result => {
      const { data } = result
      const isUnchanged = data.path in digests && digests[data.path] === sourceDigest(data.path)
      data.path = selection.canonicalPath(data.path)
      const isSelected = selection.measures(data.path) || (selection.measures(module) && selection.keeps(data.path))
      return isUnchanged && isSelected ? [{ ...result, module, isOfBundle: variant.layout.sources.length > 1 }] : []
    })
  }
}

function recordOf({ slots }: Counters, file: string): ModuleTestHits {
  const hitSlots = slots.flatMap((count, slot) => (count > 0 ? [slot] : []))
  return { tests: [{ test: { file, outsideVite: true }, slots: hitSlots }] }
}
