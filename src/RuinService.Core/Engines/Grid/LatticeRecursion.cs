using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Any payoff within a horizon, for claims on a lattice and states that share one constant premium: exact, backward in time.</summary>
/// <remarks>While the premium earns one step the fractional part of the surplus is known, and claims change only its whole part. O(steps²) for each fractional part.</remarks>
internal sealed class LatticeRecursion
{
    private const double MostWork = 2e10;
    private const double Negligible = 1e-22;

    // In mean times to an event: so short that the Poisson weights are polynomials.
    private const double Stride = 0.6;

    private static readonly LegendreTable Table = LegendreTable.Of(Basis.Modes);

    private readonly Problem _problem;
    private readonly StateSystem _system;
    private readonly CancellationToken _cancellation;
    private readonly int[] _states;
    private readonly Flow[] _flows;
    private readonly double _step;
    private readonly double _steps;
    private readonly double _premium;

    // Events come at this rate in every state; those that a state does not need do nothing.
    private readonly double _rate;
    private Dictionary<int, Convolver> _claims = [];

    private LatticeRecursion(Problem problem, StateSystem system, int[] states, double step, CancellationToken cancellation)
    {
        (_problem, _system, _states, _step, _cancellation) = (problem, system, states, step, cancellation);
        _flows = [.. system.Flows.Where(flow => states.Any(state => flow.Rates[state] != 0))];
        _premium = system.Premium(states[0], 0, 0);
        _steps = problem.Horizon!.Value * _premium / step;
        _rate = states.Max(state => -system.Arrivals.Quiet[state, state]);
    }

    private int Levels => (int)Math.Min(1e9, (_problem.Heights[^1] / _step) + _steps + 3);

    private double EventsPerStep => (_rate + _problem.Discount) * _step / _premium;

    /// <summary>The payoffs from paths that keep the premium of their first state; null unless the claims lie on a lattice that is coarse enough.</summary>
    public static Estimates? TrySolve(Problem problem, Sources sources, SolveContext context)
    {
        var system = new StateSystem(problem.Process, problem.Discount);
        bool KeepsPremium(Flow flow) => Enumerable.Range(0, system.Count).Where(i => flow.Rates[i] != 0 || flow.Next[i] != 0).DistinctBy(i => system.Premium(i, 0, 0)).Count() == 1;
        if (problem.Process is not { HasConstantPremium: true, Volatility: 0 } || system.IsSigned || !system.Flows.All(KeepsPremium)
            || new Atoms(StateSystem.Laws(problem.Process)) is not { AreAll: true, Span: double step } atoms)
        {
            return null;
        }

        LatticeRecursion[] groups = [.. Enumerable.Range(0, system.Count).GroupBy(state => system.Premium(state, 0, 0))
            .Select(states => new LatticeRecursion(problem, system, [.. states], step, context.Cancellation))];
        if (groups.Any(group => group.Levels > 100_000) || !(groups.Sum(group => group.Work(atoms.Count)) < MostWork))
        {
            return null;
        }

        var estimates = Estimates.For(problem, GridEngine.Method);
        Array.ForEach(groups, group => group.AddTo(estimates, sources));
        return estimates;
    }

    private IEnumerable<IGrouping<double, int>> ByFraction() => Enumerable.Range(0, _problem.Heights.Length).GroupBy(i => Math.Round(_problem.Heights[i] / _step % 1, 13) % 1);

    private double Work(int atoms)
    {
        double pieces = Math.Ceiling(EventsPerStep / Stride), terms = SealTable.MostClaims(Math.Min(Stride, EventsPerStep), Negligible);
        double perEvent = (Levels + 200.0) * ((_states.Length * (_states.Length + 2)) + (_flows.Length * Math.Min(atoms, 100)));
        double sources = 1e4 * _flows.Length * Math.Min(Levels, _problem.Process.Arrivals.ClaimLaws.Max(law => law.Maximum) / _step);
        return _problem.Payoffs.Count * ByFraction().Count() * pieces * (((_steps + 2) * terms * perEvent) + (2 * sources));
    }

    private void AddTo(Estimates estimates, Sources sources)
    {
        Distribution[] laws = StateSystem.Laws(_problem.Process);
        _claims = _flows.Select(flow => flow.Law).Distinct().ToDictionary(law => law, law => new Convolver(
            [.. Enumerable.Range(0, Levels).Select(k => laws[law].Probability((k - 0.5) * _step, (k + 0.5) * _step))]));
        double[][] starts = [.. _problem.Starts.Select(start => _system.Arrivals.Entry.ApplyLeft(start))];
        double events = (_steps + 2) * Math.Max(1, EventsPerStep), noise = (_claims.Values.Any(claim => claim.IsNoisy) ? 1e-15 : 1e-18) * events;
        for (int payoff = 0; payoff < _problem.Payoffs.Count; payoff++)
        {
            double[][] paid = Back(Zeros(), 0, 1, sources.ByPayoff[payoff]);
            foreach (var group in ByFraction())
            {
                double[][] values = Start(group.Key, sources.ByPayoff[payoff], paid);
                double largest = values.Max(state => state.Max());
                foreach (var (i, start) in group.SelectMany(i => starts.Select((_, start) => (i, start))))
                {
                    int level = (int)Math.Round((_problem.Heights[i] / _step) - group.Key);
                    double value = Math.Max(0, _states.Select((state, k) => starts[start][state] * values[k][level]).Sum());
                    estimates.Values[_problem.Row(payoff, start)][i] += value;
                    estimates.Errors[_problem.Row(payoff, start)][i] += (noise * largest) + (value * (1e-12 + (4e-15 * events)));
                }
            }
        }
    }

    private double[][] Zeros() => Array.ConvertAll(_states, _ => new double[Levels]);

    // The values at time 0, by state and whole part.
    private double[][] Start(double fraction, RuinSource[] sources, double[][] paid)
    {
        if (fraction + _steps <= 1)
        {
            return Back(Zeros(), fraction, _steps, sources);
        }

        static double[][] Risen(double[][] values) => Array.ConvertAll(values, state => (double[])[.. state.AsSpan(1), 0]);
        double[][] values = Back(Zeros(), 0, (fraction + _steps) % 1, sources);
        for (int done = 1; done < (int)(fraction + _steps); done++)
        {
            values = Back(Risen(values), 0, 1, null);
            for (int k = 0; k < values.Length; k++)
            {
                Vectors.AddScaled(values[k], 1, paid[k]);
            }
        }

        return Back(Risen(values), fraction, 1 - fraction, sources);
    }

    // From the values at the fractional part from + length to those at from.
    private double[][] Back(double[][] values, double from, double length, RuinSource[]? sources)
    {
        int pieces = (int)Math.Ceiling(length * EventsPerStep / Stride);
        double[][] spare = Zeros();
        for (int piece = pieces - 1; piece >= 0; piece--)
        {
            double span = length / pieces;
            double[][][] moments = sources is null ? [] : [.. _flows.Select(flow => Moments(sources[flow.Law], from + (piece * span), span))];

            // Horner's rule over the number of events before the end of the piece, or before the claim that ruins.
            double[][] sum = Zeros();
            for (int n = SealTable.MostClaims(span * EventsPerStep, Negligible); n >= 0; n--)
            {
                _cancellation.ThrowIfCancellationRequested();
                AfterEvent(sum, spare);
                (sum, spare) = (spare, sum);
                for (int k = 0; k < sum.Length; k++)
                {
                    Vectors.AddScaled(sum[k], Weight(n, span), values[k]);
                }

                AddRuin(sum, moments, n, span);
            }

            values = sum;
        }

        return values;
    }

    private void AfterEvent(double[][] values, double[][] result)
    {
        for (int k = 0; k < _states.Length; k++)
        {
            values[k].CopyTo(result[k], 0);
            for (int j = 0; j < _states.Length; j++)
            {
                Vectors.AddScaled(result[k], _system.Arrivals.Quiet[_states[k], _states[j]] / _rate, values[j]);
            }
        }

        foreach (var (law, rates, next) in _flows)
        {
            for (int j = 0; j < _states.Length; j++)
            {
                ReadOnlySpan<double> lowered = next[_states[j]] == 0 ? [] : _claims[law].Apply(values[j], Levels);
                for (int k = 0; k < _states.Length; k++)
                {
                    Vectors.AddScaled(result[k].AsSpan(0, lowered.Length), rates[_states[k]] * next[_states[j]] / _rate, lowered);
                }
            }
        }
    }

    private void AddRuin(double[][] sum, double[][][] moments, int events, double span)
    {
        Span<double> series = stackalloc double[Basis.Modes];
        for (int j = 0; j < series.Length && moments.Length > 0; j++)
        {
            Vectors.AddScaled(series, Weight(events, span * Table.Nodes[j]) / _premium, Table.Cardinal(j));
        }

        for (int f = 0; f < moments.Length; f++)
        {
            for (int level = 0; level < moments[f].Length; level++)
            {
                double paid = Vectors.Dot(series, moments[f][level]);
                for (int k = 0; k < sum.Length; k++)
                {
                    sum[k][level] += _flows[f].Rates[_states[k]] * paid;
                }
            }
        }
    }

    private double Weight(int events, double steps) => PoissonWindow.Probability(events, _rate * steps * _step / _premium) * Math.Exp(-_problem.Discount * steps * _step / _premium);

    // By whole part, as far as a claim can ruin.
    private double[][] Moments(RuinSource source, double from, double length) =>
        [.. Enumerable.Range(0, (int)Math.Min(Levels, Math.Round(source.Reach / _step))).Select(level => source.Along((level + from) * _step, length * _step))];
}
