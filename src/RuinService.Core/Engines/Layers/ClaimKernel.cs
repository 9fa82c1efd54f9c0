using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>N′ = TN + t·g solved across a cell of one width, for any Legendre series g. It depends on neither δ nor the premium.</summary>
/// <remarks>
/// It gives α·N as g − K·g + G·N(bottom). Since g is then cancelled by hand against the rate of leaving a state,
/// no digits are lost in a cell that is thousands of claims wide. O((n + links)·p) to build.
/// </remarks>
internal sealed class ClaimKernel
{
    private readonly ClaimPhases _claims;
    private readonly double _width;
    private readonly ComplexMatrix _pivots;
    private readonly Complex[] _decay;

    public ClaimKernel(ClaimPhases claims, double width, int terms)
    {
        (_claims, _width, Terms) = (claims, width, terms);
        PhaseForm chain = claims.Chain;
        _pivots = new ComplexMatrix(claims.Linked.Length, terms);
        _decay = new Complex[claims.Order];
        Inflow = new ComplexMatrix(terms, claims.Order);
        Outflow = new ComplexMatrix(terms, claims.Order);
        Span<Complex> pivots = stackalloc Complex[terms], series = stackalloc Complex[terms];
        for (int phase = 0, linked = 0; phase < claims.Order; phase++)
        {
            Complex z = width * chain.Diagonal[phase];
            if (linked < claims.Linked.Length && claims.Linked[linked] == phase)
            {
                LegendreSeries.Factor(z, _pivots.Row(linked++));
                continue;
            }

            series.Clear();
            series[0] = 1;
            LegendreSeries.Factor(z, pivots);
            LegendreSeries.Solve(z, pivots, series);
            _decay[phase] = LegendreSeries.AtEnd(series);
            Fill(phase, chain.Initial[phase], series, width * chain.Exit[phase], series);
        }

        ComplexMatrix entering = Spread(chain.Initial, asRow: true), leaving = Spread(chain.Exit, asRow: false);
        for (int i = 0; i < claims.Linked.Length; i++)
        {
            Fill(claims.Linked[i], 1, entering.Row(i), width, leaving.Row(i));
        }

        Shortfall = Array.ConvertAll(claims.Groups, group => LegendreSeries.ConvolutionMoments([.. Enumerable.Range(0, terms)
            .Select(k => ((2 * k) + 1) * Vectors.Dot(Inflow.Row(k)[group.Phases], claims.Mass.AsSpan(group.Phases)))]));
    }

    /// <summary>p: the Legendre coefficients in a series.</summary>
    public int Terms { get; }

    /// <summary>G: the Legendre moments of α·e^(Tx), one row for each degree.</summary>
    public ComplexMatrix Inflow { get; }

    /// <summary>What each Legendre coefficient of g adds to N at the top, one row for each degree.</summary>
    public ComplexMatrix Outflow { get; }

    /// <summary>K for each group: the moments of g − α·N, one column for each coefficient of g.</summary>
    public ComplexMatrix[] Shortfall { get; }

    public long Bytes => (2 * Inflow.Bytes) + _pivots.Bytes + (16L * _decay.Length) + (Shortfall.Length * Shortfall[0].Bytes);

    /// <summary>Sets <paramref name="target"/> to e^(T·width)·vector, or to vector·e^(T·width).</summary>
    public void Carry(Span<Complex> target, ReadOnlySpan<Complex> vector, bool asRow)
    {
        Vectors.Multiply(target, vector, _decay);
        if (_claims.Linked.Length > 0)
        {
            ComplexMatrix series = Spread(vector, asRow);
            for (int i = 0; i < series.Rows; i++)
            {
                target[_claims.Linked[i]] = LegendreSeries.AtEnd(series.Row(i));
            }
        }
    }

    private void Fill(int phase, Complex inScale, ReadOnlySpan<Complex> entering, Complex outScale, ReadOnlySpan<Complex> leaving)
    {
        for (int k = 0; k < Terms; k++)
        {
            double norm = 1.0 / ((2 * k) + 1);
            Inflow[k, phase] = norm * inScale * entering[k];
            Outflow[k, phase] = (k % 2 == 0 ? norm : -norm) * outScale * leaving[k];
        }
    }

    // The series of e^(Tx)·vector, or of vector·e^(Tx), in each linked phase.
    private ComplexMatrix Spread(ReadOnlySpan<Complex> vector, bool asRow)
    {
        var (linked, links) = (_claims.Linked, _claims.Links);
        var series = new ComplexMatrix(linked.Length, Terms);
        int step = asRow ? 1 : -1, next = asRow ? 0 : links.Length - 1;
        for (int i = asRow ? 0 : linked.Length - 1; i >= 0 && i < linked.Length; i += step)
        {
            series[i, 0] += vector[linked[i]];
            if (asRow)
            {
                Settle(i);
            }

            for (; next >= 0 && next < links.Length && links[next].From == i; next += step)
            {
                var (target, source) = asRow ? (links[next].To, i) : (i, links[next].To);
                LegendreSeries.AddIntegral(series.Row(target), _width * links[next].Rate, series.Row(source));
            }

            if (!asRow)
            {
                Settle(i);
            }
        }

        return series;

        void Settle(int i) => LegendreSeries.Solve(_width * _claims.Chain.Diagonal[linked[i]], _pivots.Row(i), series.Row(i));
    }
}
