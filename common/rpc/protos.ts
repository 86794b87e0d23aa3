import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadSync, type PackageDefinition } from '@grpc/proto-loader';
import { packageRoot } from '../paths';

const protoRoot = join(packageRoot, 'proto');
const loaded = new Map<string, PackageDefinition>();

/** Loads every file of a proto package, such as `coylab.machine.v1`, in the forms of common/generated. */
export function loadProtoPackage(name: string): PackageDefinition {
  let definition = loaded.get(name);
  if (!definition) {
    const folder = name.replaceAll('.', '/');
    const files = readdirSync(join(protoRoot, folder)).map((file) => `${folder}/${file}`);
    definition = loadSync(files, {
      includeDirs: [protoRoot],
      longs: Number,
      enums: String,
      defaults: true,
      oneofs: true,
    });
    loaded.set(name, definition);
  }
  return definition;
}
