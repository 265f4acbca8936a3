import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { repository } from '../../support/hosts.js'
import { compilerFor, engines, evaluate, runInstrumented } from '../../support/instrumented.js'

const directory = join(repository, 'coverage-fixtures')
const specs = readdirSync(directory).flatMap(file =>
  JSON.parse(readFileSync(join(directory, file), 'utf8')).map(spec => ({ ...spec, name: `${file}: ${spec.name}` })),
)

describe.each(engines)('%s', engine => {
  test.each(specs)('$name', ({ name, source, options, result, s, f, b, warns = [], ...unknown }) => {
    expect(unknown, name).toEqual({})
    const text = source.join('\n')
    const { behaviour, coverage, warnings } = runInstrumented(compilerFor(engine, options), text)
    expect(behaviour).toEqual(evaluate(text))
    expect(behaviour.result).toBe(JSON.stringify(result))
    expect({ s: Object.values(coverage.s), f: Object.values(coverage.f), b: Object.values(coverage.b) }).toEqual({
      s,
      f,
      b,
    })
    expect(warnings.map(({ message }) => message.split(' ')[0])).toEqual(warns)
  })
})
