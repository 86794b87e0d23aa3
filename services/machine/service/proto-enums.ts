type Snake<Name extends string> = Name extends `${infer Head}-${infer Rest}`
  ? `${Head}_${Snake<Rest>}`
  : Name;

/** The proto spelling of one of the models' names: ('PACING', 'real-time') gives 'PACING_REAL_TIME'. */
export function toProtoEnum<Prefix extends string, Name extends string>(
  prefix: Prefix,
  name: Name,
): `${Prefix}_${Uppercase<Snake<Name>>}` {
  return `${prefix}_${name.replaceAll('-', '_').toUpperCase() as Uppercase<Snake<Name>>}`;
}
