import { closestName, inputError, type Span, type Warn } from "@arbalest/diagnostics";
import { elementCount, type Mesh, type MeshGroup, type MeshPart } from "@arbalest/mesh";
import { checkOperand, checkParent, warnOfReversedBox } from "./check-operands.js";
import type { ReadVariable, RegionDefinition } from "./definition.js";
import { evaluateLocation } from "./evaluate-location.js";
import type { Location, Operand } from "./location.js";
import { type Declaration, locationsOf, parseDefinition, type Recipe } from "./parsed-definition.js";
import { Region } from "./region.js";
import { canonicalName, isRelativeRegionName, systemRegionName, systemRegions } from "./region-names.js";
import { systemMembers } from "./system-members.js";

export interface RegionOptions {
  readonly warn?: Warn;
  /** Evaluates only the regions that are asked for, and those that they need. */
  readonly lazy?: boolean;
  /** Regions that are made elsewhere, each on first need. A definition or group of the same name wins. */
  readonly supplied?: ReadonlyMap<string, (regions: RegionSet) => Region>;
}

export interface UpdateOptions {
  readonly readVariable?: ReadVariable;
  /** Use the initial location, if the region has one. */
  readonly initial?: boolean;
}

/** Checks the definitions and evaluates the static ones, in order. Dynamic regions are empty until they are updated. */
export function createRegions(
  mesh: Mesh,
  definitions: readonly RegionDefinition[] = [],
  options: RegionOptions = {},
): RegionSet {
  return new RegionSet(mesh, definitions, options);
}

/** The regions of a run, by name: system regions, mesh groups and defined ones. */
export class RegionSet {
  private readonly made = new Map<string, Region>();
  private readonly groups = new Map<string, MeshGroup>();
  private readonly recipes = new Map<string, Recipe>();
  /** The regions being made, each of which needs the next. */
  private readonly pending: string[] = [];
  private readonly warn: Warn;

  constructor(
    private readonly mesh: Mesh,
    definitions: readonly RegionDefinition[],
    private readonly options: RegionOptions,
  ) {
    this.warn = options.warn ?? (() => {});
    for (const group of mesh.groups) this.addGroup(group);
    for (const definition of definitions.map((each) => parseDefinition(each, this.warn))) {
      if (definition.kind === "declaration") this.checkDeclaration(definition);
      else this.addRecipe(definition);
    }
    if (options.lazy) return;
    for (const { name, span } of this.recipes.values()) this.get(name, span);
    for (const recipe of this.recipes.values()) {
      if (recipe.kind === "dynamic") for (const location of locationsOf(recipe)) this.operandsOf(location, recipe);
    }
  }

  /** The region of this name. If there is none, the error points to `span` and suggests another. */
  get(name: string, span?: Span): Region {
    const region = this.find(name);
    if (region) return region;
    throw this.unknown(name, span);
  }

  find(writtenName: string): Region | undefined {
    const name = canonicalName(writtenName);
    const known = this.made.get(name);
    if (known) return known;
    if (this.pending.includes(name)) throw this.circular(name);
    this.pending.push(name);
    try {
      const region = this.make(name);
      if (region) this.made.set(name, region);
      return region;
    } finally {
      this.pending.pop();
    }
  }

  /** Groups first, then defined and added regions, then system regions. */
  names(): string[] {
    const added = [...this.made.keys()].filter((name) => !systemRegions.has(name));
    const supplied = this.options.supplied?.keys() ?? [];
    return [
      ...new Set([...this.groups.keys(), ...this.recipes.keys(), ...added, ...supplied, ...systemRegions.keys()]),
    ];
  }

  /** Makes a region known by its name, unless that name is taken. Returns the region that has the name. */
  add(region: Region): Region {
    const owner = this.find(region.name) ?? region;
    this.made.set(owner.name, owner);
    return owner;
  }

  /** Evaluates a dynamic region, with the present members of the regions that it names. */
  update(name: string, { readVariable, initial }: UpdateOptions = {}): Region {
    const region = this.get(name);
    const recipe = this.recipes.get(region.name);
    if (recipe?.kind !== "dynamic") throw new RangeError(`${name} is not a dynamic region`);
    const location = (initial ? recipe.initialLocation : undefined) ?? recipe.location;
    if (!location) return region;
    const operands = this.operandsOf(location, recipe);
    evaluateLocation(location, region, { mesh: this.mesh, parent: this.parentOf(recipe), operands, readVariable });
    return region;
  }

  /** Files often call all their cells "domain". That does no harm if it is true. */
  private addGroup(group: MeshGroup): void {
    if (!systemRegionName(group.name)) {
      this.groups.set(canonicalName(group.name), group);
      return;
    }
    const { centring, members, mask } = this.get(group.name);
    const isAlike = centring === group.centring && members.length === group.members.length;
    if (isAlike && group.members.every((member) => mask[member])) return;
    throw inputError({
      code: "region/reserved-group",
      span: this.partOf(group)?.span,
      message: `the mesh has a group named ${group.name}, which differs from the built-in region of that name`,
      help: "rename the group in the mesh",
    });
  }

  /** The one that holds the group's first member. */
  private partOf({ centring, members: [first] }: MeshGroup): MeshPart | undefined {
    const start = { cell: "firstCell", face: "firstFace", node: "firstNode" } as const;
    return this.mesh.parts.findLast((part) => part[start[centring]] <= first);
  }

  private checkDeclaration({ name, span }: Declaration): void {
    if (this.groups.has(name) || systemRegions.has(name) || this.options.supplied?.has(name)) return;
    const message = `${name} is declared, but no mesh has a group of that name`;
    this.warn({ code: "region/undefined-declaration", span, message, help: this.suggestion(name) });
  }

  private addRecipe(recipe: Recipe): void {
    const { name, span } = recipe;
    this.recipes.set(name, recipe);
    for (const location of locationsOf(recipe)) warnOfReversedBox(location, this.warn);
    if (!this.groups.delete(name)) return;
    this.warn({ code: "region/group-replaced", span, message: `this location replaces the mesh's own group ${name}` });
  }

  private make(name: string): Region | undefined {
    const { mesh } = this;
    const recipe = this.recipes.get(name);
    if (recipe) return this.follow(recipe);
    const group = this.groups.get(name);
    if (group) return new Region(name, group.centring, elementCount(mesh, group.centring)).assign(group.members);
    const system = systemRegions.get(name);
    if (!system) return this.options.supplied?.get(name)?.(this);
    const { centring, extent } = system;
    return new Region(name, centring, elementCount(mesh, centring)).assign(systemMembers(mesh, centring, extent));
  }

  private follow(recipe: Recipe): Region {
    const { mesh } = this;
    const { name, centring, location, span } = recipe;
    if (recipe.kind === "static" && recipe.parent && this.comesLater(recipe.parent, recipe)) {
      throw inputError({
        code: "region/later-parent",
        span: recipe.parent.span,
        message: `${name} lies on ${recipe.parent.name}, which is defined after it`,
        help: `define ${recipe.parent.name} first`,
      });
    }
    const parent = this.parentOf(recipe);
    const storage = recipe.kind === "dynamic" ? (parent.storage ?? parent) : undefined;
    const region = new Region(name, centring, elementCount(mesh, centring), storage);
    if (storage || !location) return region;
    const operands = this.operandsOf(location, recipe);
    for (const later of location.operands.filter((operand) => this.comesLater(operand, recipe))) {
      const message = `${later.name} is defined after ${name}, so it is evaluated out of turn`;
      this.warn({
        code: "region/later-operand",
        span: later.span,
        message,
        help: "define it first: arb would read it as empty",
      });
    }
    evaluateLocation(location, region, { mesh, parent, operands });
    if (region.members.length === 0) this.warn({ code: "region/empty", span, message: `${name} has no ${centring}s` });
    return region;
  }

  private comesLater({ name }: Operand, recipe: Recipe): boolean {
    const order = [...this.recipes.keys()];
    return this.recipes.get(name)?.kind === "static" && order.indexOf(name) > order.indexOf(recipe.name);
  }

  private parentOf(recipe: Recipe): Region {
    if (!recipe.parent) return this.get(`<all${recipe.centring}s>`);
    const parent = this.get(recipe.parent.name, recipe.parent.span);
    checkParent(parent, recipe);
    return parent;
  }

  private operandsOf(location: Location, recipe: Recipe): Region[] {
    if (location.operator === "variable") return [];
    return location.operands.map(({ name, span }) => {
      const operand = this.get(name, span);
      checkOperand(operand, span, location, recipe);
      return operand;
    });
  }

  private suggestion(name: string): string {
    const guess = closestName(name, this.names());
    return guess ? `did you mean ${guess}?` : "define it, or give the mesh a physical group of that name";
  }

  private unknown(name: string, span: Span | undefined): Error {
    if (isRelativeRegionName(name)) {
      const message = `${name} is relative to one element, so it can only be the region of a loop`;
      return inputError({ code: "region/relative", span, message, help: "name a region of the whole mesh here" });
    }
    const known = this.names();
    const listed = known.length > 40 ? [...known.slice(0, 40), "…"] : known;
    const notes = [`known regions: ${listed.join(", ")}`];
    return inputError({
      code: "region/unknown",
      span,
      message: `no region is named ${name}`,
      help: this.suggestion(name),
      notes,
    });
  }

  private circular(name: string): Error {
    const chain = [...this.pending.slice(this.pending.indexOf(name)), name];
    return inputError({
      code: "region/circular",
      span: chain.map((link) => this.recipes.get(link)?.span).find((span) => span !== undefined),
      message: `${name} depends on itself: ${chain.join(" needs ")}`,
      help: "give the new region another name; only a dynamic region can use its own earlier members",
    });
  }
}
