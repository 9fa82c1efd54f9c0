using System.IO.Compression;
using System.Xml.Linq;

namespace RuinService.Api.Tests.Claims;

/// <summary>Writes the least that makes an .xlsx file.</summary>
internal static class Workbooks
{
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static byte[] Of(params (string Name, object[][] Rows)[] sheets) => Zip(
    [
        ("xl/workbook.xml", new XElement(Main + "workbook", new XElement(Main + "sheets", sheets.Select((sheet, i) =>
            new XElement(Main + "sheet", new XAttribute("name", sheet.Name), new XAttribute("sheetId", i + 1), new XAttribute(Links + "id", $"s{i}"))))).ToString()),
        ("xl/_rels/workbook.xml.rels", new XElement(Package + "Relationships", sheets.Select((_, i) =>
            new XElement(Package + "Relationship", new XAttribute("Id", $"s{i}"), new XAttribute("Type", $"{Links}/worksheet"), new XAttribute("Target", $"worksheets/sheet{i}.xml")))).ToString()),
        ("xl/styles.xml", $"""<styleSheet xmlns="{Main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="14" applyNumberFormat="1"/></cellXfs></styleSheet>"""),
        .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i}.xml", Sheet(sheet.Rows))),
    ]);

    public static byte[] Zip(params (string Path, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, text) in parts)
            {
                using var writer = new StreamWriter(archive.CreateEntry(path).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string Sheet(object[][] rows) =>
        new XElement(Main + "worksheet", new XElement(Main + "sheetData", rows.Select(row => new XElement(Main + "row", row.Select(Cell))))).ToString();

    private static XElement Cell(object value) => value switch
    {
        string text => new(Main + "c", new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", text))),
        DateTime date => new(Main + "c", new XAttribute("s", 1), new XElement(Main + "v", date.ToOADate())),
        _ => new(Main + "c", new XElement(Main + "v", value)),
    };
}
