import { chmodSync, existsSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { findChangedFiles } from '../../../src/platform/git/changed-files.ts'
import { Git } from '../../../src/platform/git/git.ts'
import { diffFiles, linesIn } from '../../../src/platform/git/line-diff.ts'
import { writeFiles } from '../../support/project.js'
import { gitIn, inRepository } from '../../support/repository.js'

const text = (...words) => words.map(word => `${word}()\n`).join('')

afterEach(() => vi.unstubAllEnvs())

/** The changed lines since `main`, by path from `root`. */
function changedLines(root, known = []) {
  const git = Git.containing(root)
  const candidates = { root, known: known.map(name => join(root, name)), isWanted: file => file.endsWith('.js') }
  const diffs = diffFiles(git, 'main', findChangedFiles(git, 'main', candidates))
  const entries = [...diffs].map(([file, { hunks }]) => [
    relative(root, file),
    hunks.flatMap(({ added }) => linesIn(added)),
  ])
  return Object.fromEntries(entries.filter(([, lines]) => lines.length))
}

describe('the changed lines', () => {
  test('in a package of a linked worktree, with the variables that git gives a hook', () => {
    inRepository({ 'packages/p/a.js': text('a', 'b') }, ({ parent, git }) => {
      git('worktree', 'add', '../tree', '-b', 'feature', 'main')
      const tree = join(parent, 'tree')
      writeFiles(tree, { 'packages/p/a.js': text('a', 'c'), 'packages/p/new.js': text('d') })
      const gitDirectory = gitIn(tree)('rev-parse', '--absolute-git-dir')
      vi.stubEnv('GIT_DIR', gitDirectory)
      vi.stubEnv('GIT_INDEX_FILE', join(gitDirectory, 'index'))
      expect(changedLines(join(tree, 'packages/p'))).toEqual({ 'a.js': [2], 'new.js': [1] })
      vi.stubEnv('GIT_WORK_TREE', '.')
      expect(changedLines(join(tree, 'packages/p'))).toEqual({ 'a.js': [2], 'new.js': [1] })
    })
  })

  test('in a working tree that only GIT_DIR and GIT_WORK_TREE name', () => {
    inRepository({ 'a.js': text('a') }, ({ parent, root, write }) => {
      renameSync(join(root, '.git'), join(parent, 'store'))
      vi.stubEnv('GIT_DIR', join(parent, 'store'))
      vi.stubEnv('GIT_WORK_TREE', root)
      write({ 'a.js': text('a', 'b') })
      expect(changedLines(root)).toEqual({ 'a.js': [2] })
    })
  })

  test.for([
    ['encodes', 'base64', 'base64 -d', [3]],
    ['adds a header', `sh -c 'echo header; echo header; cat'`, 'tail -n +3', [3]],
    ['drops lines for good', 'grep -v debug', 'cat', [1, 3]],
  ])('are those on disk under a clean filter that %s', ([, clean, smudge, lines]) => {
    inRepository({ '.gitattributes': '*.js filter=odd' }, ({ root, write, git, commit }) => {
      git('config', 'filter.odd.clean', clean)
      git('config', 'filter.odd.smudge', smudge)
      write({ 'a.js': text('debug', 'b', 'c', 'd') })
      commit()
      git('branch', '-f', 'main')
      write({ 'a.js': text('debug', 'b', 'x', 'd') })
      expect(changedLines(root)).toEqual({ 'a.js': lines })
    })
  })

  test('are refused when a required filter cannot give the earlier text', () => {
    inRepository({ '.gitattributes': '*.js filter=locked', 'a.js': text('a') }, ({ root, write, git }) => {
      for (const [key, value] of Object.entries({ clean: 'cat', smudge: 'false', required: 'true' }))
        git('config', `filter.locked.${key}`, value)
      write({ 'a.js': text('b') })
      expect(() => changedLines(root)).toThrow(/a\.js: smudge filter locked failed/)
    })
  })

  test.for([
    ['case', 'src/Cart.js', 'src/cart.js'],
    ['the case of a folder', 'Src/cart.js', 'src/cart.js'],
  ])('of a name that git has in another %s', ([, inGit, onDisk]) => {
    inRepository({ [inGit]: text('a', 'b') }, ({ root, write, git }) => {
      git('config', 'core.ignoreCase', 'true')
      write({ [onDisk]: '' })
      renameSync(join(root, inGit), join(root, onDisk))
      write({ [onDisk]: text('a', 'c') })
      expect(changedLines(root, [onDisk])).toEqual({ [onDisk]: [2] })
    })
  })

  test('of a name that git has in another Unicode form', () => {
    const [inGit, onDisk] = ['NFC', 'NFD'].map(form => 'café.js'.normalize(form))
    inRepository({ [inGit]: text('a', 'b') }, ({ root, write }) => {
      // As on macOS, git lists the file under its own spelling only.
      write({ [onDisk]: text('a', 'c'), '.gitignore': onDisk })
      expect(changedLines(root, [onDisk])).toEqual({ [onDisk]: [2] })
    })
  })

  test.for(['--assume-unchanged', '--skip-worktree'])('of a file that is marked %s', flag => {
    inRepository({ 'a.js': text('a', 'b'), 'same.js': text('a') }, ({ root, write, git }) => {
      git('update-index', flag, 'a.js', 'same.js')
      write({ 'a.js': text('a', 'c') })
      expect(changedLines(root)).toEqual({ 'a.js': [2] })
    })
  })

  test('do not depend on an order file or the ident attribute, and run no hook', () => {
    const files = { '.gitattributes': '*.js ident', 'a.js': `v('$Id$')\n${text('a')}` }
    inRepository(files, ({ root, write, git, commit }) => {
      write({ 'a.js': `v('$Id$')\n${text('b')}` })
      commit()
      rmSync(join(root, 'a.js'))
      git('checkout', 'a.js')
      git('config', 'diff.orderFile', 'missing')
      write({ 'new.js': text('c'), '.git/hooks/post-index-change': '#!/bin/sh\ntouch hook-ran\n' })
      chmodSync(join(root, '.git/hooks/post-index-change'), 0o755)
      expect(changedLines(root)).toEqual({ 'a.js': [2], 'new.js': [1] })
      expect(existsSync(join(root, 'hook-ran'))).toBe(false)
    })
  })

  test('take one fetch in a blobless clone', () => {
    const files = word => Object.fromEntries([1, 2, 3, 4].map(n => [`${n}.js`, text(`a${n}`, word)]))
    inRepository(files('old'), ({ parent, root, write, git, commit }) => {
      write(files('new'))
      commit()
      git('config', 'uploadpack.allowFilter', 'true')
      gitIn(parent)('clone', '--filter=blob:none', `file://${root}`, 'clone')
      const clone = join(parent, 'clone')
      gitIn(clone)('branch', 'main', 'origin/main')
      const fetches = () => readdirSync(join(clone, '.git/objects/pack')).filter(name => name.endsWith('.pack')).length
      const before = fetches()
      expect(changedLines(clone)).toEqual({ '1.js': [2], '2.js': [2], '3.js': [2], '4.js': [2] })
      expect(fetches() - before).toBe(1)
    })
  })

  test('do not depend on a BOM, line ends, or text that looks like a diff', () => {
    const tricky = 'x = `\n@@ -1 +9 @@\ndiff --git before/7 after/7\n`'
    inRepository({ 'bom.js': text('a', 'b'), 'cr.js': 'a()\rb()\rc()', 'end.js': 'a()' }, ({ root, write }) => {
      write({
        'bom.js': '\uFEFFa()\r\nx()\r\n',
        'cr.js': 'a()\rx()\rc()',
        'end.js': text('a', 'b'),
        'tricky.js': tricky,
      })
      expect(changedLines(root)).toEqual({ 'bom.js': [2], 'cr.js': [2], 'end.js': [2], 'tricky.js': [1, 2, 3, 4] })
    })
  })
})
