import { join, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { foldersAbove, isInside, modifiedAt, realPath } from '../../platform/support/files'
import { lastReportsDirectory } from './last-run'

/**
 * The folders that may hold the reports of a run in a root, with a file of one of these names, the newest first.
 * Angular and Nx write to a folder for each project inside `coverage`. `known` is one more folder to look in.
 */
export function reportsDirectoriesIn(root: string, names: string[], known?: string): string[] {
  const usual = join(root, 'coverage')
  const ofProjects = globSync(
    names.map(name => `*/**/${name}`),
    { cwd: usual, deep: 3, absolute: true, ignore: ['lcov-report'] },
  )
  const direct = [known ?? [], usual].flat().flatMap(folder => names.map(name => join(folder, name)))
  const times = new Map([...direct, ...ofProjects].map(file => [file, modifiedAt(file)]))
  const existing = [...times.keys()].filter(file => times.get(file) !== undefined)
  return [...new Set(existing.sort((a, b) => times.get(b)! - times.get(a)!).map(file => resolve(file, '..')))]
}

/**
 * Lists a path and the folders above it, in the order in which they are searched for a run. That is the nearest first,
 * but of those in the current folder the one with the latest run, since `check` there joins the runs of packages.
 */
export function rootsToSearch(start: string, names: string[]): string[] {
  const all = [start, ...foldersAbove(start)]
  const here = all.filter(root => isInside(realPath(process.cwd()), root))
  const timeOf = (root: string): number =>
    Math.max(0, ...names.map(name => modifiedAt(join(lastReportsDirectory(root) ?? join(root, 'coverage'), name)) ?? 0))
  const latest = here.toSorted((a, b) => timeOf(b) - timeOf(a))[0]
  return latest && timeOf(latest) ? [latest, ...all.filter(root => root !== latest)] : all
}
