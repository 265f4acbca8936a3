// Whether a checkout still has the files that a record's tests ran.
import { existsSync } from 'node:fs'
import type { Vitest } from 'vitest/node'
import { Git } from '../../platform/git/git'
import { quietly } from '../../platform/support/errors'
import { digestsOnDisk, realPath, relativePath, topFolderOf } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import { configFilesOf } from '../../platform/vitest/project-config'
import { RECORD_AGAIN, type RecordedRun, type UsedPath } from '../../record/formats/format'
import { filesWithGap } from '../../record/model/run'
import { isCodeFile } from '../../syntax/parsing/original'
import { InstalledPackages, nameInVersion } from '../trace/installed-packages'
import { manifestDigest } from './unseen-uses'

export class Freshness {
  private readonly hashOnDisk = digestsOnDisk()
  private readonly installed = new InstalledPackages()
  private readonly git: Git | undefined

  constructor(private readonly ctx: Vitest) {
    this.git = quietly(() => Git.find(ctx.config.root))
  }

  /** The files that have been edited or deleted since the tests ran. */
  staleFiles({ run, origin: { testSources, used = [] } }: RecordedRun): string[] {
    const hashNow = ({ file, usedAs }: UsedPath) => (usedAs === 'manifest' ? manifestDigest : this.hashOnDisk)(file)
    const edited = (paths: UsedPath[]): string[] =>
      paths.flatMap(path => (path.hash !== undefined && path.hash !== hashNow(path) ? path.file : []))
    const sources = Array.from(run.files, ([file, { hash }]) => ({ file, hash }))
    // The config that `check` reads may be edited, to try another limit.
    const ownConfig = relativePath(run.root, this.ctx.config.root) ? [] : configFilesOf(this.ctx)
    const isOwnConfig = (file: string): boolean => ownConfig.some(other => realPath(other) === realPath(file))
    const others = this.withoutLocalFiles(edited(used).filter(file => !isOwnConfig(file)))
    return [...new Set([...edited([...sources, ...testSources]), ...filesWithGap(run, 'changed'), ...others])]
  }

  whyStale(record: RecordedRun): string | undefined {
    const stale = this.staleFiles(record).map(file => relativePath(this.ctx.config.root, file))
    const loaded = record.origin.installed?.names ?? []
    const replaced = this.versionsGone(record).find(({ name, isPresent }) => isPresent && loaded.includes(name))
    const cause = stale.length
      ? `${listed(stale)} ${stale.length > 1 ? 'are not the texts' : 'is not the text'}`
      : replaced && `the installed ${replaced.name} is not the ${replaced.version}`
    return (
      cause &&
      `${record.name} is stale: ${cause} that its tests ran. ${RECORD_AGAIN} Or check out the commit that they ran.`
    )
  }

  /** The installed packages that a record could load, and that are now in another version or not there at all. */
  versionsGone({ run, origin: { installed } }: RecordedRun): { name: string; version: string; isPresent: boolean }[] {
    if (!installed) return []
    const now = new Set(this.installed.versionsFor(realPath(run.root), topFolderOf(run.root), installed.names))
    const present = new Set(Array.from(now, nameInVersion))
    return installed.versions
      .filter(version => !now.has(version))
      .map(version => ({ name: nameInVersion(version), version, isPresent: present.has(nameInVersion(version)) }))
  }

  /** Files that git ignores differ between machines. Of those, only a build that is here too can show a change. */
  private withoutLocalFiles(files: string[]): string[] {
    const ignored = new Set(files.length ? this.git?.ignoredAmong(files.map(realPath)) : [])
    return files.filter(file => !ignored.has(realPath(file)) || (isCodeFile(file) && existsSync(file)))
  }
}
