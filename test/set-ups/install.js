import { join } from 'node:path'
import { hostDirectory, setUpHosts } from '../support/hosts.js'
import { copyBuiltPackage, installHost } from '../support/install-steps.js'

export function setup() {
  for (const host of setUpHosts) {
    installHost(host, () => {
      for (const name of ['vitest-istanbul', '@vitest/coverage-istanbul'])
        copyBuiltPackage(join(hostDirectory(host), 'node_modules', name))
    })
  }
}
