using System.Runtime.CompilerServices;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>start·Ψ·e^(Uu)·w as a Poisson mixture of the powers of I + U/q, with q the fastest rate.</summary>
/// <remarks>It uses only the sparse T and B and the m rows of Ψ, at O(qu·mn): far less than squaring where qu is moderate and n large.</remarks>
internal sealed class Uniformisation
{
    private readonly Matrix _firstReturn;
    private readonly double _rate;

    // I + T/q beside B/q, row by row, without zeros. A column past the phases is a state.
    private readonly int[] _rowEnds;
    private readonly (int Column, double Share)[] _moves;

    public Uniformisation(PositiveChain chain, Matrix firstReturn)
    {
        (_firstReturn, _rate) = (firstReturn, chain.PhaseRates.Max());
        _rowEnds = new int[firstReturn.Columns];
        List<(int, double)> moves = [];
        foreach (var (offset, form) in chain.Blocks)
        {
            for (int k = 0; k < form.Order; k++)
            {
                moves.Add((offset + k, (_rate + form.Generator[k, k]) / _rate));
                Collect(form.Generator.Row(k), offset);
                Collect(chain.Exits.Row(offset + k), _rowEnds.Length);
                _rowEnds[offset + k] = moves.Count;
            }
        }

        _moves = [.. moves];

        void Collect(ReadOnlySpan<double> rates, int first)
        {
            for (int j = 0; j < rates.Length; j++)
            {
                if (rates[j] > 0)
                {
                    moves.Add((first + j, rates[j] / _rate));
                }
            }
        }
    }

    /// <summary>The relative rounding error that each unit of height adds.</summary>
    public double ErrorPerHeight => 4 * Scalars.Epsilon * _rate;

    /// <summary>Whether this beats squaring, which costs about a dozen products of order n.</summary>
    public bool Pays(int starts, int payoffs, double[] heights)
    {
        double mean = _rate * heights[^1], order = _rowEnds.Length;
        double perTerm = (12.0 * _moves.Length) + (_firstReturn.Rows * (order + 100)) + (starts * heights.Length);
        return mean <= PoissonMixture.LargestMean && payoffs * PoissonMixture.TermsFor(mean) * perTerm < 12 * order * order * order;
    }

    /// <summary>One curve for each row of <paramref name="starts"/>, which are laws over the m states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Curves(Matrix starts, double[] weights, double[] heights)
    {
        int n = weights.Length, count = PoissonMixture.TermsFor(_rate * heights[^1]);
        double[] current = [.. weights, .. new double[starts.Columns]], next = new double[current.Length];
        double[][] terms = [.. Enumerable.Range(0, starts.Rows).Select(_ => new double[count])];
        for (int power = 0; power < count; power++)
        {
            for (int state = 0; state < starts.Columns; state++)
            {
                current[n + state] = Vectors.Dot(_firstReturn.Row(state), current);
            }

            for (int start = 0; start < terms.Length; start++)
            {
                terms[start][power] = Vectors.Dot(starts.Row(start), current.AsSpan(n));
            }

            for (int k = 0, move = 0; k < n; k++)
            {
                double sum = 0;
                for (; move < _rowEnds[k]; move++)
                {
                    sum += _moves[move].Share * current[_moves[move].Column];
                }

                next[k] = sum;
            }

            (current, next) = (next, current);
        }

        return Array.ConvertAll(terms, series => PoissonMixture.Evaluate(series, _rate, heights));
    }
}
