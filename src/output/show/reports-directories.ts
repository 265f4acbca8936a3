import { join, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { modifiedAt } from '../../platform/support/files'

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
