<script lang="ts">
  import type { OutputOf, Scenario, SignalStep } from "../../src-main/service/api.ts";
  import NumberField from "../widgets/NumberField.svelte";
  import SignalRows from "./SignalRows.svelte";

  interface Props {
    scenario: Scenario;
    signals: OutputOf<"scenario.signals">;
    /** Of a discrete plant, which every controller of it runs at; else 0. */
    plantSampleTime: number;
    onedit(change: Partial<Scenario>): void;
  }

  /** In pixels. */
  const NARROW = 62;
  const FIRST_NOISE = 0.01;

  const { scenario, signals, plantSampleTime, onedit }: Props = $props();
  const { limits, noise } = $derived(scenario);

  const without = <Value,>(values: Record<string, Value>, row: number): Record<string, Value> =>
    Object.fromEntries(Object.entries(values).toSpliced(row, 1));

  /** The first step of a scenario comes at its start, and a further one halfway from the last to its end. */
  function nextStep(signal: string, steps: SignalStep[]): SignalStep {
    const times = [...scenario.references, ...scenario.disturbances].map(({ time }) => time);
    const time = times.length === 0 ? 0 : (Math.max(...times) + scenario.duration) / 2;
    const value = steps.findLast((step) => step.signal === signal)?.value ? 0 : 1;
    return { signal, value, time: Number(time.toPrecision(3)) };
  }
</script>

{#snippet stepRows(
  key: "references" | "disturbances",
  title: string,
  what: string,
  known: string[],
)}
  {@const steps = scenario[key]}
  <SignalRows
    {title}
    noun="a {what} step"
    named={steps.map(({ signal }) => signal)}
    {known}
    mayRepeat
    onadd={(signal) => onedit({ [key]: [...steps, nextStep(signal, steps)] })}
    onremove={(row) => onedit({ [key]: steps.toSpliced(row, 1) })}
  >
    {#snippet fields(row)}
      {@const step = steps[row]}
      <span class="muted">to</span>
      <NumberField
        size={NARROW}
        aria-label="Value of {what} step {row + 1}"
        value={step.value}
        onvalue={(value) => onedit({ [key]: steps.with(row, { ...step, value }) })}
      />
      <span class="muted">at</span>
      <NumberField
        size={NARROW}
        aria-label="Time of {what} step {row + 1}"
        value={step.time}
        onvalue={(time) => onedit({ [key]: steps.with(row, { ...step, time }) })}
      />
      <span class="muted">s</span>
    {/snippet}
  </SignalRows>
{/snippet}

{#snippet valueRows(
  key: "initial" | "noise",
  { title, noun, sign, first }: { title: string; noun: string; sign: string; first: number },
  known: string[],
)}
  {@const values = scenario[key]}
  <SignalRows
    {title}
    {noun}
    named={Object.keys(values)}
    {known}
    onadd={(signal) => onedit({ [key]: { ...values, [signal]: first } })}
    onremove={(row) => onedit({ [key]: without(values, row) })}
  >
    {#snippet fields(row)}
      {@const [signal, value] = Object.entries(values)[row]}
      <span class="muted">{sign}</span>
      <NumberField
        aria-label="{title}: {signal}"
        {value}
        onvalue={(typed) => onedit({ [key]: { ...values, [signal]: typed } })}
      />
    {/snippet}
  </SignalRows>
{/snippet}

<div class="pairs">
  <label class="field">
    <span>Duration in s</span>
    <NumberField
      size="full"
      value={scenario.duration}
      onvalue={(duration) => onedit({ duration })}
    />
  </label>
  <label class="field">
    <span>Sample time in s</span>
    <NumberField
      size="full"
      placeholder={plantSampleTime > 0 ? String(plantSampleTime) : "automatic"}
      value={scenario.sampleTime}
      onvalue={(sampleTime) => onedit({ sampleTime })}
      onempty={() => onedit({ sampleTime: undefined })}
    />
  </label>
  <label class="field">
    <span>Precision</span>
    <select bind:value={() => scenario.precision ?? "double", (precision) => onedit({ precision })}>
      <option value="double">Double</option><option value="single">Single (float)</option>
    </select>
  </label>
  {#if plantSampleTime === 0}
    <label class="field">
      <span>Discretization</span>
      <select
        bind:value={
          () => scenario.discretization ?? "tustin", (discretization) => onedit({ discretization })
        }
      >
        <option value="tustin">Tustin's rule</option><option value="zoh">Zero-order hold</option>
      </select>
    </label>
  {/if}
</div>
<label class="row">
  <input
    type="checkbox"
    checked={scenario.hasComputingDelay ?? false}
    onchange={({ currentTarget }) => onedit({ hasComputingDelay: currentTarget.checked })}
  />
  One sample of computing delay
</label>

{@render stepRows("references", "References", "reference", signals.outputs)}
{@render stepRows("disturbances", "Disturbances", "disturbance", [
  ...signals.disturbances,
  ...signals.inputs,
])}
<SignalRows
  title="Actuator limits"
  noun="a limit"
  named={Object.keys(limits)}
  known={signals.inputs}
  onadd={(signal) => onedit({ limits: { ...limits, [signal]: [-1, 1] } })}
  onremove={(row) => onedit({ limits: without(limits, row) })}
>
  {#snippet fields(row)}
    {@const [signal, [low, high]] = Object.entries(limits)[row]}
    <NumberField
      size={NARROW}
      aria-label="Lower limit of {signal}"
      aria-invalid={low >= high}
      value={low}
      onvalue={(typed) => onedit({ limits: { ...limits, [signal]: [typed, high] } })}
    />
    <span class="muted">to</span>
    <NumberField
      size={NARROW}
      aria-label="Upper limit of {signal}"
      aria-invalid={low >= high}
      value={high}
      onvalue={(typed) => onedit({ limits: { ...limits, [signal]: [low, typed] } })}
    />
  {/snippet}
</SignalRows>
{@render valueRows(
  "initial",
  { title: "Initial state", noun: "an initial value", sign: "=", first: 1 },
  signals.states,
)}
{@render valueRows(
  "noise",
  { title: "Sensor noise", noun: "noise", sign: "standard deviation", first: FIRST_NOISE },
  [...signals.outputs, ...signals.states],
)}
{#if Object.keys(noise).length > 0}
  <label class="row seed">
    <span class="muted">Seed</span>
    <NumberField value={scenario.seed} onvalue={(seed) => onedit({ seed })} />
  </label>
{/if}

<style>
  .pairs {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 6px 8px;
  }
  .seed {
    gap: 4px;
    justify-content: flex-end;
    padding-right: 36px;
  }
</style>
