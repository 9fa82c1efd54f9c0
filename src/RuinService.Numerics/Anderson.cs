using System.Numerics;
using System.Runtime.InteropServices;

namespace RuinService.Numerics;

/// <summary>Anderson's acceleration of a fixed point x = F(x): the combination of past images whose residual is least.</summary>
/// <remarks>On a linear map it is GMRES, and on a scalar one the secant method.</remarks>
internal sealed class Anderson(int memory)
{
    // Differences of successive residuals and images, newest first.
    private readonly List<(Complex[] Residual, Complex[] Image)> _history = [];
    private (Complex[] Residual, Complex[] Image)? _last;

    public static double Length(ReadOnlySpan<Complex> vector)
    {
        var parts = MemoryMarshal.Cast<Complex, double>(vector);
        return Math.Sqrt(Vectors.Dot(parts, parts));
    }

    public void Restart()
    {
        _history.Clear();
        _last = null;
    }

    /// <summary>The next point to try, given F(x) and the weighted residual F(x) − x. Both arrays are kept.</summary>
    public Complex[] Next(Complex[] image, Complex[] residual)
    {
        if (_last is var (lastResidual, lastImage))
        {
            _history.Insert(0, (Difference(residual, lastResidual), Difference(image, lastImage)));
        }

        _last = (residual, image);
        Complex[] next = [.. image], left = [.. residual];
        List<(Complex[] Direction, Complex[] Conjugate, Complex[] Step)> basis = [];
        foreach (var (change, move) in _history.Take(memory))
        {
            Complex[] direction = [.. change], step = [.. move];
            foreach (var known in basis)
            {
                Complex share = Vectors.Dot(known.Conjugate, direction);
                Vectors.AddScaled(direction, -share, known.Direction);
                Vectors.AddScaled(step, -share, known.Step);
            }

            // A difference that the newer ones nearly span is stale, and so are all before it.
            double length = Length(direction);
            if (!(length > 1e-6 * Length(change) && length > 1e-290))
            {
                break;
            }

            direction.AsSpan().Scale(1 / length);
            step.AsSpan().Scale(1 / length);
            basis.Add((direction, Array.ConvertAll(direction, Complex.Conjugate), step));
            Complex weight = Vectors.Dot(basis[^1].Conjugate, left);
            Vectors.AddScaled(left, -weight, direction);
            Vectors.AddScaled(next, -weight, step);
        }

        _history.RemoveRange(basis.Count, _history.Count - basis.Count);
        return next;
    }

    private static Complex[] Difference(Complex[] left, Complex[] right)
    {
        Complex[] result = [.. left];
        Vectors.AddScaled(result, -1, right);
        return result;
    }
}
