using System.Numerics;
using FftFlat;

namespace RuinService.Numerics;

/// <summary>Convolves sequences with one kernel of probabilities, as far as the kernel is long. For one thread.</summary>
/// <remarks>A sparse kernel is applied term by term, which keeps relative accuracy. Any other goes through an FFT, which leaves absolute noise.</remarks>
internal sealed class Convolver
{
    /// <summary>The most terms that are applied one by one.</summary>
    public const int MostTerms = 128;

    private readonly double[] _kernel;
    private readonly int[] _terms;
    private readonly double[] _buffer;
    private readonly RealFourierTransform? _transform;
    private readonly Complex[] _spectrum = [];

    public Convolver(double[] kernel)
    {
        _kernel = kernel;
        _terms = [.. Enumerable.Range(0, kernel.Length).Where(k => kernel[k] != 0)];
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * kernel.Length));
        _buffer = new double[size + 2];
        if (_terms.Length > MostTerms)
        {
            _transform = new RealFourierTransform(size);
            kernel.CopyTo(_buffer, 0);
            _spectrum = _transform.Forward(_buffer).ToArray();
        }
    }

    public bool IsNoisy => _transform is not null;

    /// <summary>The first <paramref name="most"/> terms at most; valid until the next call.</summary>
    public ReadOnlySpan<double> Apply(ReadOnlySpan<double> values, int most)
    {
        Span<double> result = _buffer.AsSpan(0, values.IsEmpty || _terms.Length == 0 ? 0 : Math.Min(most, values.Length + _terms[^1]));
        if (_transform is not null)
        {
            values.CopyTo(_buffer);
            _buffer.AsSpan(values.Length).Clear();
            Span<Complex> spectrum = _transform.Forward(_buffer);
            Vectors.Multiply(spectrum, spectrum, _spectrum);
            _transform.Inverse(spectrum);
            return result;
        }

        result.Clear();
        for (int i = 0; i < _terms.Length && _terms[i] < result.Length; i++)
        {
            Vectors.AddScaled(result.Slice(_terms[i], Math.Min(values.Length, result.Length - _terms[i])), _kernel[_terms[i]], values);
        }

        return result;
    }
}
