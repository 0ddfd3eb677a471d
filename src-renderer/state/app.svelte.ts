/** What is open, and what can be done to projects, plants and runs from anywhere. */
import type { Failure, ItemType, OutputOf } from "../../src-main/service/api.ts";
import { ask, failureOf } from "./api.ts";
import { attempt, toasts } from "./toasts.svelte.ts";

export type Tab = "model" | "design" | "runs" | "simulation";
export type Theme = "light" | "dark" | "system";
export type Plant = OutputOf<"plant.get">;
export type AppInfo = OutputOf<"app.info">;

export interface Item {
  type: ItemType;
  id: number;
}

export type OpenDialog =
  | { kind: "name"; title: string; name: string; apply(name: string): Promise<unknown> }
  | { kind: "new-plant"; projectId?: number; asScript?: boolean }
  | { kind: "examples"; projectId?: number }
  | { kind: "import"; projectId?: number; files?: File[]; text?: string }
  | { kind: "export"; plantId?: number; runIds?: number[]; format?: string }
  | { kind: "trash" | "help" };

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

class AppState {
  info = $state.raw<AppInfo>();
  /** Why the database cannot be used, if it cannot. */
  failure = $state.raw<Failure>();
  plantId = $state<number>();
  /** The project that new plants go into. */
  projectId = $state<number>();
  tab = $state<Tab>("design");
  dialog = $state.raw<OpenDialog>();
  theme = $state<Theme>("system");
  /** Counts the changes of stored work, so that lists can follow it. */
  version = $state(0);
  private systemIsDark = $state(prefersDark.matches);

  get isDark(): boolean {
    return this.theme === "system" ? this.systemIsDark : this.theme === "dark";
  }

  async start(): Promise<void> {
    prefersDark.onchange = ({ matches }) => (this.systemIsDark = matches);
    try {
      const [info, settings, projects] = await Promise.all([
        ask("app.info", {}),
        ask("settings.get", {}),
        ask("projects.list", {}),
      ]);
      const plants = projects.flatMap((project) => project.plants);
      this.theme = (settings.theme as Theme | undefined) ?? "system";
      this.plantId = (plants.find(({ id }) => String(id) === settings.plant) ?? plants.at(0))?.id;
      this.info = info;
      this.failure = undefined;
    } catch (error) {
      this.failure = failureOf(error);
    }
  }

  open(plantId: number | undefined, tab = this.tab): void {
    this.plantId = plantId;
    this.tab = tab;
    this.version++;
    this.remember("plant", String(plantId));
  }

  setTheme(theme: Theme): void {
    this.theme = theme;
    this.remember("theme", theme);
  }

  newProject(): void {
    const apply = async (name: string): Promise<void> => {
      this.projectId = await ask("project.create", { name });
      this.open(undefined);
    };
    this.dialog = { kind: "name", title: "New project", name: "", apply };
  }

  rename(item: Item, current: string): void {
    this.dialog = {
      kind: "name",
      title: `Rename the ${item.type}`,
      name: current,
      apply: (name) => ask("item.rename", { ...item, name }),
    };
  }

  async duplicate(item: Item): Promise<void> {
    const id = await attempt(() => ask("item.duplicate", item));
    if (id !== undefined && item.type === "plant") this.open(id);
  }

  async trash(items: Item[], what: string): Promise<void> {
    await attempt(async () => {
      await ask("items.trash", items);
      toasts.show({
        message: `Moved ${what} to the trash.`,
        action: { label: "Undo", run: () => void attempt(() => ask("items.restore", items)) },
      });
    });
  }

  /** A setting that cannot be stored is not worth an interruption. */
  private remember(key: "theme" | "plant", value: string): void {
    ask("settings.set", { key, value }).catch(() => undefined);
  }
}

export const app = new AppState();
