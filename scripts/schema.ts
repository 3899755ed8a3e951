import { toJsonSchema } from '@valibot/to-json-schema';
import { manifestSchema } from '../src/manifest/schema.ts';

console.log(JSON.stringify({ title: 'envshim manifest', ...toJsonSchema(manifestSchema) }, undefined, 2));
