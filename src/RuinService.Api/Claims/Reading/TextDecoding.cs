using System.Text;
using System.Text.Unicode;

namespace RuinService.Api.Claims.Reading;

internal static class TextDecoding
{
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    static TextDecoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The code page of Western Windows. Digits and separators are the same in the others, so a wrong guess changes no amount.</summary>
    public static Encoding Western => Encoding.GetEncoding(1252);

    public static (string Text, string Encoding) Decode(ReadOnlySpan<byte> file, string? declared)
    {
        var encoding = Detect(file, declared);
        string text = encoding.GetString(file).TrimStart('\uFEFF').TrimEnd('\0', '\u001A');
        int binary = text.StartsWith("%PDF", StringComparison.Ordinal) ? 0 : text.IndexOf('\0', StringComparison.Ordinal);
        return binary >= 0
            ? throw new UnreadableFileException(UnreadableFileException.File, $"has binary data on line {text.AsSpan(0, binary).Count('\n') + 1}, and is no .xlsx workbook. Save it as CSV or .xlsx, without a password or compression.")
            : (text, encoding.WebName);
    }

    private static Encoding Detect(ReadOnlySpan<byte> file, string? declared)
    {
        foreach (var encoding in Marked)
        {
            if (file.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        return file switch
        {
            _ when declared is not null => Named(declared),
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(file) ? Encoding.UTF8 : Western,
        };
    }

    private static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            throw new UnreadableFileException("encoding", $"is {Cell.Quote(name)}; it must name an encoding, such as utf-8, utf-16, windows-1250 or shift_jis.");
        }
    }
}
