import { expect } from 'vitest'
import { testing, text } from '../support/case-parts.js'
import { test } from '../support/harness.js'

test("Aurelia's validation reads an accessor, which also runs in another realm", async ({ create }) => {
  const files = {
    'src/rules.js': text(
      'export const accessors = [',
      '  person => person.name,',
      '  (person) =>',
      '    person.name,',
      '  person => { return person.name },',
      '  function (person) { return person.name; },',
      ']',
    ),
    'a.test.js': testing(
      `import { runInNewContext } from 'node:vm'
      import { parsePropertyName } from '@aurelia/validation'
      import { accessors } from './src/rules.js'`,
      `for (const accessor of accessors) {
        expect(parsePropertyName(accessor, { parse: () => null })[0]).toBe('name')
        expect([accessor({ name: 1 }), runInNewContext('(' + accessor + ')')({ name: 2 })]).toEqual([1, 2])
      }`,
    ),
  }
  const coverage = await create({ host: 'astro', files }).measure()
  expect(coverage['src/rules.js']).toMatchObject({ functions: [4, 4], lines: { 2: 1, 4: 1, 5: 1, 6: 1 } })
})
