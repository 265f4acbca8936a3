import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { CompileCache } from '../../../src/compile/module/cache.ts'

function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'cache-'))
  onTestFinished(() => rmSync(directory, { recursive: true }))
  return directory
}

test('an entry that can still be read but was altered is a miss, as is one from another build', () => {
  const directory = scratch()
  new CompileCache(directory, 'one').set('id', { word: 'right' })
  expect([new CompileCache(directory, 'one').get('id'), new CompileCache(directory, 'two').get('id')]).toEqual([
    { word: 'right' },
    undefined,
  ])
  const path = join(directory, readdirSync(directory)[0])
  writeFileSync(path, readFileSync(path, 'latin1').replace('right', 'wrong'), 'latin1')
  expect(new CompileCache(directory, 'one').get('id')).toBeUndefined()
})

test('an entry that was cut short is a miss, and can be written again', () => {
  const directory = scratch()
  const cache = new CompileCache(directory, 'build')
  cache.set('id', { word: 'whole' })
  const path = join(directory, readdirSync(directory)[0])
  const whole = readFileSync(path)
  for (let length = 0; length < whole.length; length++) {
    writeFileSync(path, whole.subarray(0, length))
    expect(cache.get('id')).toBeUndefined()
  }
  cache.set('id', { word: 'whole' })
  expect(cache.get('id')).toEqual({ word: 'whole' })
})

test('trimming keeps the entries that were used last', () => {
  const directory = scratch()
  const cache = new CompileCache(directory, 'build', 250_000)
  for (const id of 'abcd') cache.set(id, 'x'.repeat(100_000))
  for (const name of readdirSync(directory)) utimesSync(join(directory, name), 1, 1)
  cache.get('a')
  cache.get('c')
  cache.trim()
  expect([...'abcd'].filter(id => cache.get(id))).toEqual(['a', 'c'])
})

test('a directory that cannot be made is no error', () => {
  const file = join(scratch(), 'file')
  writeFileSync(file, '')
  const cache = new CompileCache(join(file, 'cache'), 'build')
  cache.set('id', 1)
  expect(cache.get('id')).toBeUndefined()
})
