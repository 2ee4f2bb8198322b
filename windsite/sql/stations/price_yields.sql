-- Gives each of a run's yields its cost of energy, from what each of the $turbines $costs in a year, which may be NaN.
UPDATE history.energy_yields AS yields
SET cost_per_mwh = CASE WHEN net_energy_mwh > 0 AND isfinite(yearly_cost) THEN yearly_cost / net_energy_mwh END
FROM (SELECT unnest($turbines::VARCHAR[]) AS turbine, unnest($costs::DOUBLE[]) AS yearly_cost) AS prices
WHERE run_id = $run AND yields.turbine = prices.turbine
