import { describe, expect } from 'vitest'
import { hosts, test } from '../support/harness.js'
import cases from './cases.js'

describe.each(hosts)('%s', host => {
  test.for(Object.keys(cases))('%s', async (name, { create }) => {
    const { expect: expected, ...options } = cases[name]
    const { exit = 0, output = /./, files = {}, keeps = [], ...unknown } = expected
    expect(unknown).toEqual({})

    const project = create({ host, ...options })
    const result = await project.run()
    expect(result.exit, result.output).toBe(exit)
    expect(result.output).toMatch(output)
    expect(result.output).not.toMatch(/mixed versions/i)
    for (const [file, summary] of Object.entries(files)) expect(project.coverage()[file]).toMatchObject(summary)
    expect(keeps.filter(file => project.exists(file))).toEqual(keeps)
  })
})
