import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { expect, test } from 'vitest'
import { WARNING_IDS } from '../../src/platform/support/warnings.ts'
import { repository } from '../support/hosts.js'

const textOf = file => readFileSync(resolve(repository, file), 'utf8')

/** As GitHub makes them of headings. */
function anchorsIn(file) {
  const text = textOf(file)
  const headings = text.match(/(?<=^#+ ).*/gm).map(heading => heading.toLowerCase().replace(/[^\w -]/g, ''))
  return [...headings.map(heading => heading.replaceAll(' ', '-')), ...(text.match(/(?<=<a id=")[^"]+/g) ?? [])]
}

test.for(globSync(['README.md', 'docs/*.md'], { cwd: repository }))('the links in %s lead somewhere', page => {
  const links = textOf(page).match(/(?<=\]\()(?!https:)[^)]+/g) ?? []
  const isBroken = link => {
    const [path, anchor] = link.split('#')
    const target = path ? resolve(repository, dirname(page), path) : page
    return !existsSync(resolve(repository, target)) || (anchor !== undefined && !anchorsIn(target).includes(anchor))
  }
  expect(links.filter(isBroken)).toEqual([])
})

test('every warning has an entry in the docs', () => {
  expect(textOf('docs/warnings.md').match(/(?<=^## ).*/gm)).toEqual(WARNING_IDS)
})

test('the table of patches names files that exist', () => {
  const files = textOf('docs/patches.md').match(/(?<=`)[\w./-]+\.ts(?=`)/g)
  expect(files.filter(file => !existsSync(join(repository, 'src', file)))).toEqual([])
})

test('the design names every folder of the source', () => {
  const folders = globSync(['*', '{output,judge,measure,compile,lines,record,syntax,platform}/*'], {
    cwd: join(repository, 'src'),
    onlyDirectories: true,
    expandDirectories: false,
  })
  expect(folders).toContain('judge/patch/')
  expect(folders.filter(folder => !textOf('docs/design.md').includes(`\`${basename(folder)}/\``))).toEqual([])
})
