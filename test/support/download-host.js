// Installs the packages of the named host ahead of the suite that needs them.
import { downloadHost } from './install-steps.js'

downloadHost(process.argv[2])
