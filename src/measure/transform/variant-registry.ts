import type { Variant } from '../../compile/module/variant'
import { sourceDigest, withoutQuery } from '../../platform/support/files'

interface Entry {
  variant: Variant
  /** In watch mode, a digest of the module's file when it was transformed. */
  stamp?: string
}

/** The variants that workers may report counts for. */
export class VariantRegistry {
  private readonly entries = new Map<string, Entry>()
  private readonly latestStamps = new Map<string, string | undefined>()

  constructor(private readonly isWatching: boolean) {}

  add(variant: Variant): void {
    const stamp = this.isWatching ? sourceDigest(withoutQuery(variant.moduleId)) : undefined
    this.entries.set(variant.id, { variant, stamp })
    this.latestStamps.set(withoutQuery(variant.moduleId), stamp)
  }

  get(id: string): Variant | undefined {
    return this.entries.get(id)?.variant
  }

  /** Whether the variant's file was edited or deleted since, so that its counts say nothing about today's code. */
  isStale(id: string): boolean {
    const entry = this.entries.get(id)
    return !entry || (entry.stamp !== undefined && entry.stamp !== sourceDigest(withoutQuery(entry.variant.moduleId)))
  }

  /** Forgets variants whose file has been transformed again with other content: Vite no longer serves them. */
  prune(): void {
    for (const [id, { variant, stamp }] of this.entries) {
      if (stamp !== this.latestStamps.get(withoutQuery(variant.moduleId))) this.entries.delete(id)
    }
  }
}
