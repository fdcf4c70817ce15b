// A build step: writes the JSON Schemas that the package publishes.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../harness/version.js';
import { toJsonSchema } from '../schemas/builders.js';
import { deviceSchema } from '../schemas/device.js';
import { resultSchema } from '../schemas/result.js';
import { scenarioSchema } from '../schemas/scenario.js';

for (const [name, schema] of Object.entries({
  scenario: scenarioSchema,
  device: deviceSchema,
  result: resultSchema,
})) {
  writeFileSync(join(PACKAGE_FOLDER, 'schemas', `${name}.schema.json`), toJsonSchema(schema));
}
