/** The shape of vulkan.json: the facts of the registry that the generators need. */
export interface Table {
  constants: Record<string, number>;
  extensions: Record<string, { type: 'instance' | 'device'; revision: number }>;
  /** Named scalar types, each with its C type or "handle". */
  scalars: Record<string, string>;
  enums: Record<string, Record<string, number>>;
  structs: Record<string, StructEntry>;
  commands: Record<string, CommandEntry>;
}

export interface StructEntry {
  sType?: string;
  union?: true;
  extends?: string[];
  members: string[];
}

export interface CommandEntry {
  alias?: string;
  returns?: string;
  parameters?: string[];
  /** Alternatives, each a `+`-joined set of the versions and extensions that bring the command. */
  needs: string[];
}
