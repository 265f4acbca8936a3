// What tests depend on, though no observer sees it read.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import picomatch from 'picomatch'
import type { TestProject } from 'vitest/node'
import { Git } from '../../platform/git/git'
import { quietly } from '../../platform/support/errors'
import { digest, foldersAbove, isInside, realPath, tryRead } from '../../platform/support/files'
import { resolveImport } from '../../platform/support/resolve'
import { isCodeFile } from '../../syntax/parsing/original'
import { manifestOf } from '../trace/file-states'

export const TEST_NAME = /(\.(test|spec)|\/__tests__\/.*)\.[cm]?[jt]sx?$/
const LINKS = /"(?:extends|path)"\s*:\s*("[^"]*"|\[[^\]]*\])/g
const RESOLVING = { extensions: ['.json'], suffixes: ['', '/tsconfig'] }

/** For the folder of each file, the files of a name in and above it, nearest first. */
function above(files: string[], name: string): string[][] {
  return Array.from(new Set(files.map(file => dirname(file))), folder =>
    [folder, ...foldersAbove(folder)].map(one => join(one, name)).filter(existsSync),
  )
}

/** The nearest `tsconfig.json` of each file, and all that those extend or refer to. */
export function tsconfigsOf(files: string[]): string[] {
  const found = new Set(above(files, 'tsconfig.json').flatMap(configs => configs.slice(0, 1)))
  for (const config of found) {
    const specifiers = Array.from(tryRead(config)?.matchAll(LINKS) ?? [], ([, list]) => list!.split('"'))
    for (const specifier of specifiers.flatMap(parts => parts.filter((_, index) => index % 2))) {
      const url = resolveImport(specifier, config, RESOLVING)
      if (url?.endsWith('.json')) found.add(fileURLToPath(url))
    }
  }
  return [...found]
}

export const manifestsOf = (files: string[]): string[] => above(files, 'package.json').flat()

export const manifestDigest = (path: string): string => digest(manifestOf(path))

/** The sources of the other packages whose build is among the modules. The job that runs `check` may not build. */
export function sourcesOfBuilds(modules: string[], root: string): string[] {
  const git = quietly(() => Git.find(root))
  const manifests = above(git?.ignoredAmong(modules) ?? [], 'package.json').flatMap(paths => paths.slice(0, 1))
  const folders = manifests.map(path => dirname(path)).filter(folder => !isInside(folder, realPath(root)))
  const names = folders.length ? git!.list('ls-files', '--', ...new Set(folders)) : []
  const isSource = (name: string): boolean => isCodeFile(name) && !TEST_NAME.test(name) && !/\.config\./.test(name)
  return names.filter(isSource).map(name => join(git!.directory, name))
}

/** The folders outside a project's root in which it looks for test files. */
export function outerTestFolders({ config: { root, dir, include } }: TestProject): string[] {
  const folders = include.map(glob => resolve(root, dir ?? '', picomatch.scan(glob).base))
  return folders.filter(folder => !isInside(root, folder))
}
