using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Seal's formula for claims on the whole numbers and a premium of 1, which is exact at any surplus and horizon.</summary>
/// <remarks>
/// ψ(u, T) = P(S(T) &gt; u + T) + Σₖ P(S(k − u) = k)·φ(u + T − k) over u &lt; k ≤ u + T, the last return to 0, where φ(t) = E[(t − S(t))⁺]/t
/// is Takács' probability of surviving from 0. The table holds the law of the sum of n claims for each n. Every term is positive.
/// </remarks>
internal sealed class SealTable : ICacheable
{
    private readonly List<ClaimSum> _sums = [];
    private readonly double _rate;
    private readonly double _horizon;
    private readonly double _negligible;
    private readonly double[] _survivalAtSteps;

    /// <param name="above">P(X &gt; k) for each k below the largest u + T.</param>
    /// <param name="claimRate">Claims per step.</param>
    /// <param name="horizon">T, in steps.</param>
    /// <param name="negligible">Smaller probabilities are dropped.</param>
    /// <param name="cancellation">Checked at each claim.</param>
    public SealTable(double[] above, double claimRate, double horizon, double negligible, CancellationToken cancellation)
    {
        // Claims of 0 are no claims.
        (Above, _rate, _horizon) = (above, claimRate * above[0], horizon);
        var convolver = new Convolver([.. above.Select((tail, k) => k == 0 ? 0 : (above[k - 1] - tail) / above[0])]);
        _negligible = convolver.IsNoisy ? Math.Max(negligible, 1e-22) : negligible;
        double[] leaving = [.. Enumerable.Reverse(above).Select(tail => tail / above[0])];
        var sum = new ClaimSum(0, [1], 0, horizon);
        for (int n = MostClaims(_rate * horizon, _negligible); n >= 0; n--)
        {
            cancellation.ThrowIfCancellationRequested();
            _sums.Add(sum);
            ReadOnlySpan<double> next = convolver.Apply(sum.Masses, above.Length - sum.First);
            int first = 0, end = next.Length;
            while (first < end && next[first] < _negligible)
            {
                first++;
            }

            while (end > first && next[end - 1] < _negligible)
            {
                end--;
            }

            sum = new ClaimSum(sum.First + first, next[first..end].ToArray(), sum.Beyond + Vectors.Dot(sum.Masses, leaving.AsSpan(sum.First)), horizon);
        }

        Noise = (convolver.IsNoisy ? 1e-15 * (4 + (_rate * horizon)) : 0) + (_negligible > 1e-300 ? _negligible * _sums.Count * above.Length : 0);
        _survivalAtSteps = Survival(0, (int)horizon + 2, cancellation);
    }

    /// <summary>P(X &gt; k).</summary>
    public double[] Above { get; }

    /// <summary>The absolute error of every value.</summary>
    public double Noise { get; }

    public long Bytes => (8L * (Above.Length + _survivalAtSteps.Length)) + _sums.Sum(sum => 100 + (8L * (sum.Masses.Length + sum.Shortfalls.Length)));

    /// <summary>A count that a Poisson variable exceeds with a negligible probability, by Bernstein's inequality.</summary>
    public static int MostClaims(double mean, double negligible)
    {
        double depth = -Math.Log(negligible);
        return (int)Math.Min(1e9, mean + (depth / 3) + Math.Sqrt(depth * ((depth / 9) + (2 * mean))));
    }

    /// <summary>The rounding error of a value, mostly from the logarithms of the Poisson weights.</summary>
    public double Rounding(double value) => value > 0 ? 2e-15 * (20 + (_rate * _horizon) + Math.Abs(Math.Log(value))) * Math.Log(20 + (_rate * _horizon)) * value : 0;

    /// <summary>φ(t), linear between whole steps.</summary>
    public double SurvivalAt(double time) => double.Lerp(_survivalAtSteps[(int)time], _survivalAtSteps[(int)time + 1], time % 1);

    /// <summary>ψ(u, T).</summary>
    /// <param name="surplus">u.</param>
    /// <param name="isExact">Whether φ is computed between whole steps too, at a cost.</param>
    /// <param name="cancellation">Checked at each claim.</param>
    public double Ruin(double surplus, bool isExact, CancellationToken cancellation)
    {
        int first = (int)surplus + 1, last = (int)(surplus + _horizon);
        double ruin = 0, rest = Math.Clamp(_horizon - (last - surplus), 0, Math.BitDecrement(1));
        var returns = new double[last - first + 1];
        var window = new PoissonWindow(_rate, first - surplus, returns.Length, _negligible);
        for (int n = 0; n < _sums.Count; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            ClaimSum sum = _sums[n];
            window.Advance();
            window.AddTo(returns, 1, sum.Masses, sum.First - first);
            ruin += PoissonWindow.Probability(n, _rate * _horizon) * (sum.Beyond + Total(sum.Masses.AsSpan(Math.Clamp(last + 1 - sum.First, 0, sum.Masses.Length))));
        }

        double[]? survival = isExact && rest > 0 ? Survival(rest, returns.Length, cancellation) : null;
        for (int i = 0; i < returns.Length; i++)
        {
            ruin += returns[^(i + 1)] * (survival?[i] ?? double.Lerp(_survivalAtSteps[i], _survivalAtSteps[i + 1], rest));
        }

        return ruin;
    }

    private static double Total(ReadOnlySpan<double> masses)
    {
        Vector<double> sums = default;
        for (; masses.Length >= Vector<double>.Count; masses = masses[Vector<double>.Count..])
        {
            sums += new Vector<double>(masses);
        }

        double total = Vector.Sum(sums);
        foreach (double mass in masses)
        {
            total += mass;
        }

        return total;
    }

    // φ(offset + i).
    private double[] Survival(double offset, int count, CancellationToken cancellation)
    {
        var survival = new double[count];
        var window = new PoissonWindow(_rate, offset, count, 1e-20);
        for (int n = 0; n < _sums.Count && window.Start < count; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] shortfalls = _sums[n].Shortfalls;
            window.Advance();
            window.AddTo(survival, 1 - offset, shortfalls.AsSpan(..^1), _sums[n].First);
            window.AddTo(survival, offset, shortfalls.AsSpan(1), _sums[n].First);
            window.AddLineTo(survival, shortfalls[^1] + (offset * _sums[n].Mass), _sums[n].Mass, _sums[n].First + shortfalls.Length - 1);
        }

        return [.. survival.Select((shortfall, i) => offset + i == 0 ? 1 : shortfall / (offset + i))];
    }

    /// <summary>The law of a sum S of claims: its masses from the first that matters on, and what lies beyond the table.</summary>
    private sealed class ClaimSum
    {
        public ClaimSum(int first, double[] masses, double beyond, double horizon)
        {
            (First, Masses, Beyond) = (first, masses, beyond);
            Shortfalls = new double[(int)Math.Clamp(horizon + 3 - first, 0, masses.Length) + 1];
            for (int i = 1; i < Shortfalls.Length; i++)
            {
                Mass += masses[i - 1];
                Shortfalls[i] = Shortfalls[i - 1] + Mass;
            }
        }

        public int First { get; }

        public double[] Masses { get; }

        public double Beyond { get; }

        /// <summary>E[(First + i − S)⁺], as far as the horizon or the masses go.</summary>
        public double[] Shortfalls { get; }

        /// <summary>The slope of the shortfall after that.</summary>
        public double Mass { get; }
    }
}
