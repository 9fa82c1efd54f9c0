using System.Numerics;
using RuinService.Core.Distributions;

namespace RuinService.Core.Engines.Grid;

/// <summary>The point masses of a claim law above 0.</summary>
internal sealed class Atoms
{
    // Typed decimals such as 0.1 and 0.3 are multiples of one span only to within rounding.
    private const double Snap = 1e-14;
    private const double MostSteps = 1e6;

    private readonly (double Value, double Weight)[] _atoms;
    private readonly double _atZero;

    /// <summary>Of several laws, those of their even mixture.</summary>
    public Atoms(params Distribution[] laws)
    {
        _atoms = [.. laws.SelectMany(law => law.Components).SelectMany(part => Of(part.Law, part.Weight / laws.Length)).Where(atom => atom is { Value: > 0, Weight: > 0 })];
        _atZero = 1 - laws.Average(law => law.Survival(0));
        AreAll = laws.SelectMany(law => law.Components).All(part => part.Law is DiscreteLaw);
        if (Count > 0)
        {
            double largest = _atoms.Max(atom => atom.Value);
            (Range, Span) = (largest - _atoms.Min(atom => atom.Value), CommonSpan(largest));
        }
    }

    public int Count => _atoms.Length;

    /// <summary>Whether the law has no other part.</summary>
    public bool AreAll { get; }

    /// <summary>The distance from the smallest to the largest.</summary>
    public double Range { get; }

    /// <summary>The largest length of which each is a multiple; null if there is none above a millionth of the largest.</summary>
    public double? Span { get; }

    public IEnumerable<double> Heaviest(int count) => _atoms.OrderByDescending(atom => atom.Weight).Take(count).Select(atom => atom.Value);

    public (double Value, double Weight)[] AtLeast(double weight) => Array.FindAll(_atoms, atom => atom.Weight >= weight);

    /// <summary>E[e^(iθX)] over the atoms, with any at 0.</summary>
    public Complex Transform(double theta) => _atoms.Aggregate((Complex)_atZero, (sum, atom) => sum + Complex.FromPolarCoordinates(atom.Weight, theta * atom.Value));

    private static IEnumerable<(double Value, double Weight)> Of(Distribution law, double share) => law switch
    {
        DiscreteLaw atoms => atoms.Values.Select((value, i) => (value, share * atoms.Weights[i])),
        LimitedLaw => [(law.Maximum, share * law.AtLeast(law.Maximum))],
        _ => [],
    };

    private double? CommonSpan(double largest)
    {
        double steps = 1;
        foreach (var (value, _) in _atoms)
        {
            // The denominators of the continued fraction of the atom in the present steps.
            double ratio = value / largest * steps, rest = ratio % 1, previous = 0, denominator = 1;
            while (Math.Abs(Math.IEEERemainder(ratio * denominator, 1)) > Snap * ratio * denominator)
            {
                (previous, denominator, rest) = (denominator, (Math.Floor(1 / rest) * denominator) + previous, 1 / rest % 1);
                if (!(steps * denominator <= MostSteps))
                {
                    return null;
                }
            }

            steps *= denominator;
        }

        return largest / steps;
    }
}
