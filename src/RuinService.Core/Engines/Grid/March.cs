using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Steps back from the horizon by the trapezoid rule, on heights that lie one time step apart along each state's <see cref="Track"/>.</summary>
/// <remarks>
/// The premium carries a value from node to node, so kinks travel without being smeared. What a claim brings is split into
/// ω − φ(0)·P(X &gt; x), which jumps at each atom and is integrated exactly, and a continuous rest. Of that rest, heavy atoms
/// are read off the nodes directly, and all other claims are convolved on an even grid.
/// </remarks>
internal sealed class March
{
    private readonly Problem _problem;
    private readonly StateSystem _system;
    private readonly Sources _sources;
    private readonly int _steps;
    private readonly double _step;
    private readonly Track[] _tracks;
    private readonly double[][] _nodes;
    private readonly List<(int From, int To, double Rate, CubicStencil Stencil)> _jumps = [];
    private readonly List<(Flow Flow, Convolver Claims)> _spreads = [];
    private readonly (CubicStencil ToEven, CubicStencil FromEven)[] _resampling;
    private readonly double[] _even;

    // The integral of P(X > x) over each step, times the rate of the flow.
    private readonly (int State, Flow Flow, double[] Early, double[] Late)[] _ruins;

    /// <param name="problem">What is asked.</param>
    /// <param name="sources">Those of its payoffs.</param>
    /// <param name="plan">The grids.</param>
    public March(Problem problem, Sources sources, MarchPlan plan)
    {
        (_problem, _sources, _system, _steps, _step, _tracks) = (problem, sources, plan.System, plan.Steps, plan.Step, plan.Tracks());
        _nodes = Array.ConvertAll(_tracks, track => Enumerable.Range(0, (int)plan.Nodes(track)).Select(k => track.Height(k * _step)).ToArray());
        foreach (var (from, to, rate, size) in plan.Jumps)
        {
            _jumps.Add((from, to, rate, Stencil(to, _nodes[from].Where(node => node >= size).Select(node => node - size))));
        }

        _even = new double[(int)plan.EvenPoints];
        double width = plan.EvenWidth;
        _spreads.AddRange(plan.Spread.Select(flow => (flow, LightClaims(sources.Survival[flow.Law], plan.Heavy[flow.Law], width))));
        _resampling = _spreads.Count == 0 ? [] : [.. _nodes.Select((nodes, i) => (Stencil(i, _even.Select((_, k) => k * width)), new CubicStencil(nodes.Select(node => node / width), _even.Length)))];
        _ruins = [.. _system.Flows.SelectMany(flow => States.Where(i => flow.Rates[i] != 0).Select(i =>
        {
            var (early, late) = Integrals(sources.Survival[flow.Law], i, flow.Rates[i]);
            return (i, flow, early, late);
        }))];
    }

    private IEnumerable<int> States => Enumerable.Range(0, _system.Count);

    /// <summary>The errors are only those of rounding and of reading a value between nodes.</summary>
    public Estimates Solve(CancellationToken cancellation)
    {
        var estimates = Estimates.For(_problem, GridEngine.Method);
        double[][] starts = [.. _problem.Starts.Select(start => _system.Arrivals.Entry.ApplyLeft(start))];
        for (int payoff = 0; payoff < _problem.Payoffs.Count; payoff++)
        {
            double[][] values = Back(payoff, cancellation);
            double rounding = 2e-16 * _steps * values.Max(state => state.Max());
            foreach (var (state, i) in States.SelectMany(state => _problem.Heights.Select((_, i) => (state, i))))
            {
                cancellation.ThrowIfCancellationRequested();
                var (value, error) = Read(values, payoff, state, _problem.Heights[i]);
                for (int start = 0; start < starts.Length; start++)
                {
                    estimates.Values[_problem.Row(payoff, start)][i] += starts[start][state] * value;
                    estimates.Errors[_problem.Row(payoff, start)][i] += Math.Abs(starts[start][state]) * (error + rounding);
                }
            }
        }

        return estimates;
    }

    private static double AfterClaimAtZero(Flow flow, double[][] values)
    {
        double sum = 0;
        for (int j = 0; j < values.Length; j++)
        {
            sum += flow.Next[j] * values[j][0];
        }

        return sum;
    }

    private CubicStencil Stencil(int state, IEnumerable<double> heights) => new(heights.Select(height => _tracks[state].Time(height) / _step), _nodes[state].Length);

    private double[][] Zeros() => Array.ConvertAll(_nodes, nodes => new double[nodes.Length]);

    // Each claim is shared between the two nearest points.
    private Convolver LightClaims(RuinSource survival, (double Value, double Weight)[] heavy, double width)
    {
        double[] beyond = [1 - heavy.Sum(atom => atom.Weight), .. Enumerable.Range(0, _even.Length).Select(k => k * width >= survival.Reach
            ? 0
            : (survival.Along(k * width, width, 1)[0] / width) - heavy.Sum(atom => atom.Weight * Math.Clamp((atom.Value / width) - k, 0, 1)))];
        return new Convolver([.. beyond.Zip(beyond.Skip(1), (more, fewer) => more - fewer)]);
    }

    private (double[] Early, double[] Late) Integrals(RuinSource source, int state, double rate)
    {
        var parts = _nodes[state].TakeWhile(node => node < source.Reach).Select((_, k) => _tracks[state].Integral(source, k * _step, (k + 1) * _step)).ToArray();
        return (Array.ConvertAll(parts, part => rate * part.Early), Array.ConvertAll(parts, part => rate * part.Late));
    }

    private double[][] Back(int payoff, CancellationToken cancellation)
    {
        double[][] values = Zeros(), guess = Zeros(), slopes = Zeros(), paid = Zeros();
        foreach (var ruin in _ruins)
        {
            var (early, late) = _problem.Payoffs[payoff] == Payoff.Ruin ? (ruin.Early, ruin.Late) : Integrals(_sources.ByPayoff[payoff][ruin.Flow.Law], ruin.State, ruin.Flow.Rates[ruin.State]);
            Vectors.AddScaled(paid[ruin.State].AsSpan(0, early.Length), 1, early);
            Vectors.AddScaled(paid[ruin.State].AsSpan(0, late.Length), 1, late);
        }

        double[] atZero = new double[_ruins.Length];
        void TakeRuins(double[][] sums, bool early)
        {
            foreach (var (r, ruin) in _ruins.Index())
            {
                Vectors.AddScaled(sums[ruin.State].AsSpan(0, ruin.Early.Length), -atZero[r], early ? ruin.Early : ruin.Late);
            }
        }

        for (int n = 0; n < _steps; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < values.Length; i++)
            {
                values[i].AsSpan(1).CopyTo(values[i]);
                Vectors.AddScaled(values[i].AsSpan(..^1), _step / 2, slopes[i].AsSpan(1));
                Vectors.AddScaled(values[i], 1, paid[i]);
            }

            TakeRuins(values, early: false);
            for (int i = 0; i < values.Length; i++)
            {
                values[i].CopyTo(guess[i], 0);
                Vectors.AddScaled(guess[i].AsSpan(..^1), _step / 2, slopes[i].AsSpan(1));
            }

            TakeRuins(guess, early: true);
            FindSlopes(guess, slopes);
            atZero = Array.ConvertAll(_ruins, ruin => AfterClaimAtZero(ruin.Flow, guess));
            TakeRuins(values, early: true);
            for (int i = 0; i < values.Length; i++)
            {
                Vectors.AddScaled(values[i], _step / 2, slopes[i]);
            }
        }

        return values;
    }

    // (D₀ − δ)φ(x) + D₁E[φ(max(x − X, 0))].
    private void FindSlopes(double[][] values, double[][] slopes)
    {
        double[] atZero = Array.ConvertAll(values, state => state[0]);
        for (int i = 0; i < values.Length; i++)
        {
            double own = _system.Arrivals.Quiet[i, i] - _problem.Discount;
            Array.Fill(slopes[i], Vectors.Dot(_system.Generator.Row(i), atZero) - (own * atZero[i]));
            Vectors.AddScaled(slopes[i], own, values[i]);
        }

        foreach (var (from, to, rate, stencil) in _jumps)
        {
            stencil.AddRises(slopes[from].AsSpan(^stencil.Count..), rate, values[to]);
        }

        foreach (var (flow, claims) in _spreads)
        {
            Array.Clear(_even);
            foreach (int j in States.Where(j => flow.Next[j] != 0))
            {
                _resampling[j].ToEven.AddRises(_even, flow.Next[j], values[j]);
            }

            ReadOnlySpan<double> lowered = claims.Apply(_even, _even.Length);
            foreach (int i in lowered.IsEmpty ? [] : States.Where(i => flow.Rates[i] != 0))
            {
                _resampling[i].FromEven.AddRises(slopes[i], flow.Rates[i], lowered);
            }
        }
    }

    // The kinks of the first claim, at either end of the path to the horizon, are taken out before interpolating. Two other cubics show any that are left.
    private (double Value, double Error) Read(double[][] values, int payoff, int state, double height)
    {
        double time = _tracks[state].Time(height), horizon = _problem.Horizon!.Value, quiet = Math.Exp((_system.Arrivals.Quiet[state, state] - _problem.Discount) * horizon);
        double Whole(RuinSource source, double from, double to) => _tracks[state].Integral(source, from, to) is var (early, late) ? early + late : 0;
        double Kinked(double from, double to) => _system.Flows.Where(flow => flow.Rates[state] != 0).Sum(flow => flow.Rates[state] * (
            (AfterClaimAtZero(flow, values) * Whole(_sources.Survival[flow.Law], from, to)) - Whole(_sources.ByPayoff[payoff][flow.Law], from, to)
            + (quiet * Whole(_sources.ByPayoff[payoff][flow.Law], from + horizon, to + horizon))));

        int node = (int)(time / _step), first = Math.Max(0, node - 2);
        double[] smooth = values[state][first..(first + 6)];
        double kinked = 0, atHeight = 0;
        for (int k = first; k < first + smooth.Length; kinked += Kinked(k * _step, ++k * _step))
        {
            smooth[k - first] -= kinked;
            atHeight = k == node ? kinked + (time > k * _step ? Kinked(k * _step, time) : 0) : atHeight;
        }

        double[] cubics = [.. Enumerable.Range(0, 3).Select(from => CubicStencil.Value(smooth, from, (time / _step) - first))];
        return (cubics[1] + atHeight, Math.Abs(cubics[0] - cubics[1]) + Math.Abs(cubics[2] - cubics[1]));
    }
}
