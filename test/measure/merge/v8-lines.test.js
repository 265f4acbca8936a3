import { expect } from 'vitest'
import { test } from '../../support/harness.js'

test("of V8's lines for a component, merge keeps those that hold code", async ({ create }) => {
  const lines = ['<script>', '// A comment', 'log(1)', '</script>', '<style>', 'p { color: red }', '</style>']
  const project = create({ files: { 'src/A.vue': lines.join('\n') } })
  const rangeOf = (text, index) => ({
    start: { line: index + 1, column: 0 },
    end: { line: index + 1, column: text.length },
  })
  const path = project.path('src/A.vue')
  const data = {
    path,
    all: false,
    statementMap: { ...lines.map(rangeOf) },
    s: { ...lines.map(() => 1) },
    fnMap: {},
    f: {},
    branchMap: {},
    b: {},
  }
  project.write({ 'v8.json': JSON.stringify({ [path]: data }) })
  await project.cli(['merge', 'v8.json', '--out=coverage', '--reporter=json'])
  expect(project.coverage()['src/A.vue'].lines).toEqual({ 3: 1 })
})
