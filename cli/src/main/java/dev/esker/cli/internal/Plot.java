package dev.esker.cli.internal;

import dev.esker.error.EskerException;
import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.AtomicFile;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.imageio.ImageIO;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYDotRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.DefaultXYDataset;

/** Draws charts side by side in a PNG file. */
final class Plot {
  private static final int PANEL_WIDTH = 620;
  private static final int PANEL_HEIGHT = 420;
  private static final int TITLE_HEIGHT = 44;
  private static final int MOST_MARKERS = 40;
  private static final int[] COLOURS = {0x1f5fa8, 0xd9730d, 0x2e8b57, 0x8a4fb0};
  private static final Color GRID = new Color(0xdddddd);

  private Plot() {}

  static void checkTarget(Path file) {
    if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
      throw new InvalidInputException(file + ": a plot's name must end in .png");
    }
    AtomicFile.checkTarget(file);
  }

  static void write(Path file, String title, List<Chart> charts) {
    BufferedImage image;
    try {
      image = draw(title, charts.stream().map(Plot::chart).toList());
    } catch (LinkageError | InternalError e) {
      throw new EskerException(
          "cannot draw " + file + ": Java finds no fonts; install fontconfig and a font", e);
    }
    AtomicFile.write(file, out -> ImageIO.write(image, "png", out));
  }

  private static BufferedImage draw(String title, List<JFreeChart> charts) {
    var image =
        new BufferedImage(
            PANEL_WIDTH * charts.size(), TITLE_HEIGHT + PANEL_HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    graphics.setColor(Color.BLACK);
    graphics.setFont(font(Font.BOLD, 17));
    graphics.drawString(
        title,
        Math.max(8, (image.getWidth() - graphics.getFontMetrics().stringWidth(title)) / 2),
        30);
    for (int i = 0; i < charts.size(); i++) {
      charts
          .get(i)
          .draw(graphics, new Rectangle(i * PANEL_WIDTH, TITLE_HEIGHT, PANEL_WIDTH, PANEL_HEIGHT));
    }
    graphics.dispose();
    return image;
  }

  private static JFreeChart chart(Chart content) {
    var data = new DefaultXYDataset();
    var renderer = new XYLineAndShapeRenderer();
    renderer.setDrawSeriesLineAsPath(true);
    content.lines.forEach(
        (name, points) -> {
          int series = data.getSeriesCount();
          data.addSeries(name, points);
          renderer.setSeriesPaint(series, new Color(COLOURS[series % COLOURS.length]));
          renderer.setSeriesStroke(series, new BasicStroke(2));
          renderer.setSeriesShapesVisible(series, points[0].length <= MOST_MARKERS);
        });
    var plot =
        new XYPlot(
            data,
            axis(content.xLabel, content.scale),
            axis(content.yLabel, content.scale),
            renderer);
    if (content.scale == Chart.Scale.LOGARITHMIC) {
      widenToDecades(plot.getDomainAxis());
      widenToDecades(plot.getRangeAxis());
    }
    if (content.scale == Chart.Scale.PATTERN) {
      showAsMatrix(plot, content.rows, content.columns);
    }
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    var chart =
        new JFreeChart(content.title, font(Font.PLAIN, 15), plot, !content.lines.containsKey(""));
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(4, 8, 8, 20));
    return chart;
  }

  private static void showAsMatrix(XYPlot plot, int rows, int columns) {
    var dots = new XYDotRenderer();
    dots.setSeriesPaint(0, new Color(COLOURS[0]));
    dots.setDotHeight(Math.max(2, Chart.DOTS / rows));
    dots.setDotWidth(Math.max(2, Chart.DOTS * 3 / 2 / columns));
    plot.setRenderer(dots);
    plot.getDomainAxis().setRange(0.5, columns + 0.5);
    plot.getRangeAxis().setRange(0.5, rows + 0.5);
    plot.getRangeAxis().setInverted(true);
  }

  private static ValueAxis axis(String label, Chart.Scale scale) {
    ValueAxis axis = scale == Chart.Scale.LOGARITHMIC ? new LogAxis(label) : new NumberAxis(label);
    axis.setLabelFont(font(Font.PLAIN, 13));
    axis.setTickLabelFont(font(Font.PLAIN, 12));
    if (axis instanceof NumberAxis linear) {
      linear.setAutoRangeIncludesZero(scale == Chart.Scale.WHOLE);
    }
    if (scale != Chart.Scale.LINEAR) {
      axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits(Locale.ROOT));
    }
    return axis;
  }

  private static void widenToDecades(ValueAxis axis) {
    axis.setRange(
        Math.pow(10, Math.floor(Math.log10(axis.getLowerBound()))),
        Math.pow(10, Math.ceil(Math.log10(axis.getUpperBound()))));
  }

  private static Font font(int style, int size) {
    return new Font(Font.SANS_SERIF, style, size);
  }
}
